version: "2"
run:
  tests: true
linters:
  default: standard
  enable: [errorlint, gochecknoglobals, gocognit, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    gocognit:
      min-complexity: 30
    misspell:
      locale: UK
      mode: restricted
  exclusions:
    presets: [std-error-handling]
    rules:
      - path: _test\.go
        linters: [gochecknoglobals, gocognit]
