[(source_file) (definition) (quantified)] @local.scope

(block name: (label) @local.definition)
(declaration name: (identifier) @local.definition.var)
(parameters (identifier) @local.definition.parameter)
(parameters (whole_array (identifier) @local.definition.parameter))
(quantified binder: (identifier) @local.definition.parameter)

((definition name: (identifier) @local.definition.function)
  (#set! definition.function.scope "parent"))

[(identifier) (label)] @local.reference
