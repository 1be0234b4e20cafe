# pip builds with the lock file, which pre-commit's own way to install a crate ignores.
- id: nfn2dlp-check
  name: nfn2dlp check
  description: Lint answer set programs
  entry: nfn2dlp check --neighbours .
  require_serial: true
  verbose: true
  language: python
  files: \.(nfn|lp|dl|dlv|asp|lp4|clingo)$
- id: nfn2dlp-fmt
  name: nfn2dlp fmt
  description: Format answer set programs
  entry: nfn2dlp fmt
  language: python
  files: \.(nfn|lp|dl|dlv|asp|lp4|clingo)$
- id: nfn2dlp-test
  name: nfn2dlp test
  description: Run the test files of answer set programs
  entry: nfn2dlp test
  language: python
  files: \.(nfn|lp|dl|dlv|asp|lp4|clingo)$
  pass_filenames: false
