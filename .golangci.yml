version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
  exclusions:
    presets:
      - std-error-handling
    rules:
      # avo's instructions are made to be imported with a dot.
      - path: simd/asm/
        text: dot-imports
formatters:
  enable:
    - gofmt
