- id: mutengine
  name: mutengine
  description: Fails if the tests miss a fault planted in a staged line. Builds mutengine with cargo.
  entry: mutengine run --staged --quiet
  args: [--max-survivors, "0"]
  language: rust
  pass_filenames: false
  require_serial: true
  types_or: [python, rust, go, java, javascript, jsx, ts, tsx]

- id: mutengine-system
  name: mutengine
  description: The same, with the mutengine that is already on the PATH.
  entry: mutengine run --staged --quiet
  args: [--max-survivors, "0"]
  language: system
  pass_filenames: false
  require_serial: true
  types_or: [python, rust, go, java, javascript, jsx, ts, tsx]
