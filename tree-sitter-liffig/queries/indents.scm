; Whatever follows the first line of these is one level in: the body of a label, or the rest of a formula.
([(block) (triple) (definition) (axiom)] @indent.begin
  (#set! indent.immediate 1))

(guarded_command) @indent.begin

(comment) @indent.auto
