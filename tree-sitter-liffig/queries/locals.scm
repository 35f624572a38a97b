[(source_file) (definition) (quantified) (aggregate)] @local.scope

(block name: (label) @local.definition)
(declaration name: (identifier) @local.definition.var)
(parameters (identifier) @local.definition.parameter)
(parameters (whole_array (identifier) @local.definition.parameter))
(quantified binder: (identifier) @local.definition.parameter)
(aggregate binder: (identifier) @local.definition.parameter)
(constant name: (identifier) @local.definition.constant)

((definition name: (identifier) @local.definition.function)
  (#set! definition.function.scope "parent"))

[(identifier) (label)] @local.reference
