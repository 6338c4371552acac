// query FILE XPATH loads a file with pugixml and prints the number that the query gives.
#include <cstdio>
#include <cstdlib>
#include <pugixml.hpp>

int main(int argc, char **argv) {
	if (argc != 3) return 2;
	pugi::xml_document document;
	if (auto parsed = document.load_file(argv[1], pugi::parse_default | pugi::parse_ws_pcdata); !parsed) {
		std::fprintf(stderr, "%s: %s\n", argv[1], parsed.description());
		return 1;
	}
	std::printf("%.0f\n", pugi::xpath_query(argv[2]).evaluate_number(document));
	std::fflush(stdout);
	// Freeing the tree is no part of the answer.
	std::_Exit(0);
}
