- id: nfn2dlp-check
  name: nfn2dlp check
  description: Lint answer set programs
  entry: nfn2dlp check
  language: rust
  files: \.(nfn|lp|dl|dlv|asp|lp4|clingo)$
- id: nfn2dlp-fmt
  name: nfn2dlp fmt
  description: Format answer set programs
  entry: nfn2dlp fmt
  language: rust
  files: \.(nfn|lp|dl|dlv|asp|lp4|clingo)$
- id: nfn2dlp-test
  name: nfn2dlp test
  description: Run the test files of answer set programs
  entry: nfn2dlp test
  language: rust
  files: \.(nfn|lp|dl|dlv|asp|lp4|clingo)$
  pass_filenames: false
