// Command api lists the Go API of the module in the working folder, a fact on
// each line, or checks that every fact of earlier listings still holds:
//
//	go run ./.ci/api > .ci/api/VERSION.txt    # once, at each release
//	go run ./.ci/api .ci/api/*.txt
//
// A listing is committed, so the check needs no history. It leaves out what a
// program cannot see: the names of parameters, unexported fields, and where in
// the internal packages a type is declared.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "api:", err)
		os.Exit(1)
	}
}

func run(listings []string) error {
	var promised []string
	for _, path := range listings {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		promised = append(promised, strings.Split(strings.TrimSpace(string(text)), "\n")...)
	}
	packages, err := publicPackages()
	if err != nil {
		return err
	}
	facts := list(packages, promised)
	if len(listings) == 0 {
		fmt.Println(strings.Join(facts, "\n"))
		return nil
	}
	broken := slices.DeleteFunc(slices.Clone(promised), func(fact string) bool { return slices.Contains(facts, fact) })
	if len(broken) > 0 {
		return fmt.Errorf("released, and now gone or changed:\n\t%s", strings.Join(broken, "\n\t"))
	}
	fmt.Printf("all %d facts of the released API hold\n", len(promised))
	return nil
}

// publicPackages loads the packages that another module can import.
func publicPackages() ([]*types.Package, error) {
	command := exec.Command("go", "list", "-export", "-json=ImportPath,Name,Export", "./...")
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, err
	}
	var paths []string
	exports := map[string]string{}
	for decoder := json.NewDecoder(strings.NewReader(string(output))); decoder.More(); {
		var p struct{ ImportPath, Name, Export string }
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if p.Name != "main" && p.Export != "" && !slices.Contains(strings.Split(p.ImportPath, "/"), "internal") {
			paths, exports[p.ImportPath] = append(paths, p.ImportPath), p.Export
		}
	}
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var packages []*types.Package
	for _, path := range paths {
		p, loadErr := loader.Import(path)
		packages, err = append(packages, p), errors.Join(err, loadErr)
	}
	return packages, err
}
