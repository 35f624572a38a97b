(block name: (label) @name) @definition.label
(definition name: (identifier) @name) @definition.function
(procedure name: (identifier) @name) @definition.function
(constant name: (identifier) @name) @definition.constant
(declaration name: (identifier) @name) @definition.variable

(goto (label) @name) @reference.label
(precondition (label) @name) @reference.label
(postcondition (label) @name) @reference.label
(call function: (identifier) @name) @reference.call
