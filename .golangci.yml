version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocognit, gocritic, intrange, misspell, nilerr, revive, unconvert, unparam, usetesting, wastedassign]
  settings:
    gocognit:
      min-complexity: 30
  exclusions:
    generated: strict
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
