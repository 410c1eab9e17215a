package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"
)

// BenchmarkReaders sets our readers beside the libraries, on a log of 50,000 calls.
func BenchmarkReaders(b *testing.B) {
	const calls = 50_000
	var text bytes.Buffer
	rows := make([][]any, calls)
	for i := range rows {
		rows[i] = []any{45000 + float64(i)/1000, fmt.Sprint("caller ", i), i % 600}
		fmt.Fprintf(&text, "%v,%v,%v\n", rows[i]...)
	}
	workbook := []byte(book(rows, nil, nil))
	ours := func(data []byte) (n int, err error) {
		sheets, err := sheetsOf(bytes.NewReader(data), int64(len(data)), &Options{})
		if err == nil {
			err = sheets[0].scan(func(row) error { n++; return nil })
		}
		return n, err
	}
	for _, c := range []struct {
		name string
		data []byte
		read func([]byte) (int, error)
	}{
		{"csv/ours", text.Bytes(), ours}, {"csv/library", text.Bytes(), countWithCSV},
		{"xlsx/ours", workbook, ours}, {"xlsx/library", workbook, countWithExcelize},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if n, err := c.read(c.data); err != nil || n != calls {
					b.Fatal(n, err)
				}
			}
		})
	}
}

func countWithCSV(data []byte) (n int, _ error) {
	reader := csv.NewReader(bytes.NewReader(data))
	reader.ReuseRecord = true
	for _, err := reader.Read(); err == nil; _, err = reader.Read() {
		n++
	}
	return n, nil
}

func countWithExcelize(data []byte) (n int, err error) {
	file, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	defer file.Close()
	rows, err := file.Rows(file.GetSheetName(0))
	for err == nil && rows.Next() {
		var cells []string
		if cells, err = rows.Columns(excelize.Options{RawCellValue: true}); len(cells) > 0 {
			n++
		}
	}
	return n, err
}
