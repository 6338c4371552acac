package main

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

const (
	countStatement  = "SELECT xpath_eval(xml_doc(?), ?)"
	valuesStatement = "SELECT value FROM xpath_each(xml_doc(?), ?)"
	lookUpQuery     = "/site/people/person[@id = $id]/name"
	lookUpStatement = "SELECT xpath_text(xml_doc(?), '" + lookUpQuery + "', json_object('$id', ?))"
	// lookUps is how many people are looked up. They are spread evenly, since pugixml stops at the first match.
	lookUps = 8
)

// A task is one thing that a user asks for.
type task struct {
	name, strategy string
	timing
}

// An answered is a query whose nodes were counted and whose values were read, through SQL.
type answered struct {
	corpus.Query
	count, values         timing
	countPlan, valuesPlan astaeval.Explanation
}

// delivered measures what a user of SQL waits for: from a statement to its values.
func delivered(s *session) error {
	path, err := s.store()
	if err != nil {
		return err
	}
	db := connect(path)
	defer db.Close()
	tasks, err := s.tasks(db)
	if err != nil {
		return err
	}
	process, err := s.newProcess()
	if err != nil {
		return err
	}
	answers, err := s.answerAll(db)
	if err != nil {
		return err
	}
	return s.reportDelivered(tasks, process, answers)
}

func explained(db *sql.DB, xpath, bindings string) (e astaeval.Explanation, err error) {
	var text []byte
	err = db.QueryRow("SELECT xpath_explain(xml_doc(?), ?, ?)", largeName, xpath, bindings).Scan(&text)
	if err == nil {
		err = json.Unmarshal(text, &e)
	}
	return e, errors.Wrap(err, xpath)
}

// tasks times the README's first example, and a look-up.
func (s *session) tasks(db *sql.DB) ([]task, error) {
	people, err := s.auctions.count("/site/people/person")
	if err != nil {
		return nil, err
	}
	var byID []exchange
	for i := range lookUps {
		id := fmt.Sprint("person", (2*i+1)*people/(2*lookUps))
		byID = append(byID, exchange{lookUpStatement, []any{largeName, id}, peer.Request{Text: strings.Replace(lookUpQuery, "$id", "'"+id+"'", 1)}})
	}
	example := exchange{shredStatement, []any{largeName}, peer.Request{Rows: shredRows, Text: "name", Number: "profile/@income"}}

	var tasks []task
	for _, t := range []struct {
		name, xpath string
		exchanges   []exchange
	}{{"README's example", shredRows, []exchange{example}}, {"Look-up by id", lookUpQuery, byID}} {
		times, err := s.race(db, t.exchanges...)
		if err != nil {
			return nil, err
		}
		if times.TextBytes == 0 {
			return nil, errors.Newf("%s finds nothing in %s", t.xpath, s.auctions.name)
		}
		plan, err := explained(db, t.xpath, `{"$id": "person0"}`)
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, task{t.name, report.Code(string(plan.Strategy)), times})
	}
	return tasks, nil
}

func (s *session) answerAll(db *sql.DB) ([]answered, error) {
	var answers []answered
	for _, q := range slices.Concat(s.paper, s.wide) {
		a, err := s.answer(db, q)
		if err != nil {
			return nil, errors.Wrap(err, q.ID)
		}
		answers = append(answers, a)
	}
	return answers, nil
}

func (s *session) answer(db *sql.DB, q corpus.Query) (a answered, err error) {
	if a.Query, err = s.auctions.counted(q); err != nil {
		return a, err
	}
	count := "count(" + q.XPath + ")"
	if a.count, err = s.race(db, exchange{countStatement, []any{largeName, count}, peer.Request{Number: count}}); err != nil {
		return a, err
	}
	if a.values, err = s.race(db, exchange{valuesStatement, []any{largeName, q.XPath}, peer.Request{Rows: q.XPath, Text: "."}}); err != nil {
		return a, err
	}
	if a.countPlan, err = explained(db, count, "{}"); err != nil {
		return a, err
	}
	if a.valuesPlan, err = explained(db, q.XPath, "{}"); err != nil {
		return a, err
	}
	return a, errors.Join(expect(count, int(a.count.Sum), a.Selected), expect(q.XPath, a.values.Rows, a.Selected))
}

func (s *session) reportDelivered(tasks []task, process timing, answers []answered) error {
	s.Heading("Through SQL, with values delivered")
	s.Text("xpathlite runs a prepared statement through the Go driver, on a database file with a rollback journal, outside any transaction. "+
		"The time ends when the last row has been read into Go. pugixml %s has the parsed document in memory and is timed inside C++, with no database "+
		"and no Go. It evaluates the same XPath, sorts the nodes into document order, and copies each value into a buffer. "+
		"Every value of the two is compared once, by a digest. Each timed run compares the rows, the bytes of text and the sum of the numbers.",
		peer.PugixmlVersion())
	s.Text("```sql\n-- README's example\n%s;\n-- Look-up by id: the mean of %d people, spread evenly over the document\n%s;\n"+
		"-- count: for count(QUERY)\n%s;\n-- values: the text of every node of QUERY\n%s;\n```",
		shredStatement, lookUps, lookUpStatement, countStatement, valuesStatement)

	table := report.NewTable("Work", ">Rows", ">xpathlite", ">pugixml", ">Speed-up", "Strategy")
	var chart []report.ChartRow
	for _, t := range tasks {
		table.Row(t.name, t.Rows, t.ours, t.pugixml, report.Times.Of(t.speedUp()), t.strategy)
		chart = append(chart, report.ChartRow{Label: t.name, SpeedUps: []float64{0, t.speedUp()}})
	}
	table.Row("New process", 1, process.ours, process.pugixml, report.Times.Of(process.speedUp()), "")
	chart = append(chart, report.ChartRow{Label: "New process", SpeedUps: []float64{process.speedUp(), 0}})
	s.Table(table)
	s.Text("The new process is the sqlite3 shell, which loads the extension and prints `%s`, against a C++ program that parses the XML and "+
		"prints the same. Both are timed from start to exit, with their file in the operating system's cache. The index was built beforehand.",
		s.newProcessQuery())

	table = report.NewTable("", "Query", ">Nodes", ">count: xpathlite", ">pugixml", ">Speed-up", ">Bytes of text", ">values: xpathlite", ">pugixml", ">Speed-up", "Strategy")
	var counts, values []speedUp
	for _, a := range answers {
		table.Row(a.ID, report.Code(a.XPath), a.Selected, a.count.ours, a.count.pugixml, report.Times.Of(a.count.speedUp()),
			a.values.TextBytes, a.values.ours, a.values.pugixml, report.Times.Of(a.values.speedUp()), a.strategy())
		counts, values = append(counts, speedUp{a.Query, a.count.speedUp()}), append(values, speedUp{a.Query, a.values.speedUp()})
		chart = append(chart, report.ChartRow{Label: a.ID, SpeedUps: []float64{a.count.speedUp(), a.values.speedUp()}})
	}
	s.MeanTable(slices.Concat(means("SQL, count", counts), means("SQL, values", values))...)
	s.Table(table)
	s.reportPlans(answers)

	if s.chart == "" {
		return nil
	}
	title := fmt.Sprintf("Speed-up through SQL over pugixml %s, on %s", peer.PugixmlVersion(), s.auctions.name)
	return errors.Wrap(os.WriteFile(s.chart, []byte(report.Chart(title, []string{"count", "values"}, chart)), 0o644), "writing the chart")
}

func (a answered) strategy() string {
	values, count := report.Code(string(a.valuesPlan.Strategy)), report.Code(string(a.countPlan.Strategy))
	if count == values {
		return values
	}
	return values + " (" + count + " for the count)"
}

func (s *session) reportPlans(answers []answered) {
	s.Heading("What ran")
	s.Text("From `xpath_explain`. The strategy is that of a query's first path, and the plan has all that ran for its values. " +
		"`summary` works on the document's distinct paths, and `hybrid` starts from the rarest name or value. " +
		"The section on the paper's method alone times `topdown`, the jumping automaton, with neither.")
	queries := map[string][]string{}
	plans := report.NewTable("", "Plan")
	for _, a := range answers {
		queries[a.strategy()] = append(queries[a.strategy()], a.ID)
		var lines []string
		for _, line := range a.valuesPlan.Plan {
			lines = append(lines, report.Code(strings.TrimSpace(line)))
		}
		plans.Row(a.ID, strings.Join(lines, "; "))
	}
	table := report.NewTable("Strategy", "Queries")
	for _, strategy := range slices.Sorted(maps.Keys(queries)) {
		table.Row(strategy, strings.Join(queries[strategy], ", "))
	}
	s.Table(table)
	s.Table(plans)
}
