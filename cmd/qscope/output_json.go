package main

import (
	"bufio"
	"encoding/json"
	"fmt"
)

// writeJSON writes one object: the answer's details, then "rows", a list of
// objects keyed by the CSV columns.
func writeJSON(w *bufio.Writer, a answer) error {
	fmt.Fprintln(w, "{")
	for _, d := range a.details {
		value, err := json.Marshal(d.value)
		if err != nil {
			return fmt.Errorf("writing %s: %w", d.key, err)
		}
		fmt.Fprintf(w, "%q: %s,\n", d.key, value)
	}
	fmt.Fprint(w, `"rows": [`)
	var line []byte
	separator := "\n{"
	for row := range a.rows {
		line, separator = append(line[:0], separator...), ",\n{"
		for i, c := range row {
			line = append(append(append(line, '"'), a.columns[i]...), `":`...)
			line = append(appendJSONCell(line, c), ',')
		}
		line[len(line)-1] = '}'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintln(w, "\n]}")
	return err
}

func appendJSONCell(line []byte, c cell) []byte {
	switch {
	case c.isText:
		quoted, _ := json.Marshal(c.text) // a string cannot fail
		return append(line, quoted...)
	case isDefined(c.number):
		return appendNumber(line, c.number)
	default:
		return append(line, "null"...)
	}
}

// jsonNumber is a float64 for a detail: it becomes null where it is undefined.
type jsonNumber float64

func (x jsonNumber) MarshalJSON() ([]byte, error) { //nolint:unparam // json.Marshaler fixes the signature
	return appendJSONCell(nil, numberCell(float64(x))), nil
}

func jsonNumbers(values []float64) []jsonNumber {
	numbers := make([]jsonNumber, len(values))
	for i, x := range values {
		numbers[i] = jsonNumber(x)
	}
	return numbers
}
