- id: desc-validate
  name: desc validate
  description: Check queueing specs without running them.
  entry: desc validate
  language: python
  files: (?i)\.ya?ml$
  exclude: (^|/)\.
  require_serial: true

- id: desc-test
  name: desc test
  description: Run queueing specs and check what they expect.
  entry: desc test
  language: python
  files: (?i)\.ya?ml$
  exclude: (^|/)\.
  require_serial: true

- id: desc-compile-check
  name: desc compile --check
  description: Fail if a generated module is stale or missing.
  entry: desc compile --check
  args: [specs, -o, generated]
  language: python
  pass_filenames: false
  always_run: true
