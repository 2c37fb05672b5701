- id: petri-tss
  name: Petri net properties
  description: Checks each net against the property file beside it. Unchanged nets are not computed again.
  entry: petri-tss batch --output .petri-tss
  args: [.]
  language: python
  always_run: true
  pass_filenames: false
- id: petri-tss-check
  name: Petri net properties of changed nets
  description: Checks the nets of a commit against the properties given in `args`.
  entry: petri-tss check
  args: [-p, deadlock-free]
  language: python
  files: \.pnml(\.gz)?$
  require_serial: true
