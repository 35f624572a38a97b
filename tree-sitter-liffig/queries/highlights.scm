; Later patterns win.

(identifier) @variable

(result_parameter) @variable.parameter
(result_parameter (identifier) @variable.parameter)
(parameters (identifier) @variable.parameter)
(parameters (whole_array (identifier) @variable.parameter))
(quantified binder: (identifier) @variable.parameter)
(aggregate binder: (identifier) @variable.parameter)
(aggregate operator: (identifier) @keyword.operator)
(parameter name: (identifier) @variable.parameter)
(constant name: (identifier) @constant)
(declaration "const" name: (identifier) @constant)
(type (identifier) @type.builtin)

(definition name: (identifier) @function)
(procedure name: (identifier) @function)
(call function: (identifier) @function.call)

(label) @label

; A capitalised name that is used as a formula is a label.
([
  (block assertion: (identifier) @label)
  (conjunction (identifier) @label)
  (disjunction (identifier) @label)
  (negation (identifier) @label)
]
  (#match? @label "^[A-Z]"))

(number) @number
(boolean) @boolean
[(prose) (quotation)] @string
(hole) @comment.todo
(heading) @markup.heading
[(comment) (remark)] @comment

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":"] @punctuation.delimiter

; Generated from words.js, up to the next comment.
((call function: (identifier) @function.builtin)
  (#any-of? @function.builtin "even" "odd" "abs" "min" "max" "sum" "product" "old"))
["if" "fi"] @keyword.conditional
["goto" "print" "swap" "decreases" "def" "axiom" "var" "const" "lemma" "proc"] @keyword
["or" "and" "not" "mod" "forall" "∀" "exists" "∃" "in" "∈"] @keyword.operator
["||" "∨" "|" "&" "&&" "∧" "!" "¬" ".."] @operator
(binary operator: ["<=>" "⇔" "↔" "⟺" "=>" "⇒" "⟹" "+" "-" "−" "–" "*" "×" "·" "⋅" "∗" "/" "÷" "%" "^" "ˆ"] @operator)
(minus ["-" "−" "–"] @operator)
(definition ["=" "==" ":=" "≔"] @operator)
(selection ["▯" "|" "[]"] @keyword.conditional)
; End of what is generated.

(return) @keyword.return
(skip) @keyword
["def" "proc"] @keyword.function
(phrase) @keyword.operator
(comparison operator: _ @operator)
(assignment operator: _ @operator)
(step operator: _ @operator)
(conditional ["?" ":"] @keyword.conditional.ternary)
"->" @keyword.conditional
