version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocognit, gocritic, intrange, misspell, nilerr, revive, unconvert, unparam, usetesting, wastedassign]
  settings:
    gocognit:
      min-complexity: 30
  exclusions:
    generated: strict
    rules:
      # avo is written to be dot-imported, so that a generator reads like assembly.
      - linters: [revive, staticcheck]
        source: '\. "github.com/mmcloughlin/avo/'
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
