"""Tags the wheel for any Python 3 on one platform. The Makefile gives the platform and the version."""

import os

from setuptools import Distribution, setup
from wheel.bdist_wheel import bdist_wheel


class BinaryDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


class PlatformWheel(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", os.environ["XPATHLITE_PLATFORM"]


setup(version=os.environ["XPATHLITE_VERSION"], distclass=BinaryDistribution, cmdclass={"bdist_wheel": PlatformWheel})
