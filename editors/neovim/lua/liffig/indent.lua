-- Indents to the formatter's layout. It reads lines, not the tree: a block that is being typed has no sound tree,
-- and the parser may not be built.

local M = {}

local KEEP = -1
local NAME = "[%a_\128-\255][%w_\128-\255]*"

---@param line integer
---@return string code the line without its comments and outer spaces
local function code_of(line)
  return vim.trim((vim.fn.getline(line):gsub("/%*.-%*/", ""):gsub("//.*", "")))
end

---@param text string
---@param patterns string[]
---@return boolean
local function matches(text, patterns)
  return vim.iter(patterns):any(function(pattern)
    return text:find(pattern) ~= nil
  end)
end

---@param word string
---@return string
local function whole(word)
  return "%f[%w_]" .. word .. "%f[^%w_]"
end

-- A lone `x:` is more likely half of `x:=` than a label.
local LABEL = { "^%u[%w_]*%s*:$", "^" .. NAME .. "%s*:[^=]" }
local TRIPLE = { "^{%s*" .. NAME .. "%s*}" }
local DECLARATION = { "^var%s", "^const%s", "^def%s", "^axiom%s", "^Label declarations$", "^Triples$", "^%-%-%-+$" }
local IF = { "^" .. whole("if") }
local FI = { whole("fi") .. ";?$" }
local BAR = { "^|$", "^|[^|]", "^%[%]", "^▯" }
local COMMAND_END = { whole("goto") .. "%s+" .. NAME .. "%s*;?$", whole("return") .. "%s*;?$", "%.%.%.;?$" }
local LEADING_OPERATOR = { "^&", "^|", "^=>", "^∧", "^∨", "^⇒", "^" .. whole("and"), "^" .. whole("or") }
local TRAILING_OPERATOR =
  { "[&|,:=<>*/^?]$", "[^+]%+$", "[^-]%-$", "∧$", "∨$", "⇒$", whole("and") .. "$", whole("or") .. "$" }

---@param line integer
---@return boolean
local function is_inside_comment(line)
  for above = line - 1, 1, -1 do
    local code = code_of(above)
    if matches(code, { "/%*", "%*/" }) then
      return code:find("/%*") ~= nil
    end
  end
  return false
end

---@class liffig.Block
---@field head integer the line of its label, triple or declaration
---@field open_if? integer the line of an `if` that has no `fi` yet
---@field guard? integer the line on which the last guard starts
---@field last string its last code so far
---@field depth integer of brackets left open
---@field ended boolean

---What stands between the start of the line's block and the line.
---@param line integer
---@return liffig.Block?
local function block_above(line)
  local head = line - 1
  while head > 0 and not (vim.fn.indent(head) == 0 and code_of(head) ~= "" or matches(code_of(head), LABEL)) do
    head = head - 1
  end
  if head == 0 then
    return nil
  end
  local block = { head = head, last = "", depth = 0, ended = false }
  for above = head, line - 1 do
    local code = code_of(above)
    if code ~= "" then
      block.open_if = not matches(code, FI) and (matches(code, IF) and above or block.open_if) or nil
      block.guard = (matches(code, IF) or matches(code, BAR)) and above or block.guard
      block.ended = above > head and matches(code, COMMAND_END) or matches(code, FI)
      block.depth = block.depth + #code:gsub("[^%[({]", "") - #code:gsub("[^%])}]", "")
      block.last = code
    end
  end
  return block
end

---The column after `Label: ` or `{Label} `.
---@param head integer
---@return integer
local function hanging_indent(head)
  local text = vim.fn.getline(head)
  local lead = text:match("^%s*" .. NAME .. "%s*:%s*") or text:match("^%s*%b{}%s*")
  return lead and vim.fn.strdisplaywidth(lead) or vim.fn.shiftwidth()
end

---@param code string
---@param block liffig.Block
---@return integer
local function inside_if(code, block)
  local margin = vim.fn.indent(block.open_if)
  if matches(code, { "^" .. whole("fi") }) then
    return margin
  elseif matches(code, BAR) or code == "" and block.ended then
    return margin + #"i"
  end
  local up_to_arrow = vim.fn.getline(block.guard):match("^.-%->%s+%f[%S]")
  return up_to_arrow and vim.fn.strdisplaywidth(up_to_arrow) or margin + #"if "
end

---The `indentexpr`.
---@param line integer
---@return integer
function M.of_line(line)
  local code = code_of(line)
  if is_inside_comment(line) or code == "" and vim.fn.getline(line):find("%S") or vim.startswith(code, "/*") then
    return KEEP
  end
  local block = block_above(line)
  if not block or matches(code, LABEL) or matches(code, DECLARATION) then
    return 0
  elseif block.open_if then
    return inside_if(code, block)
  elseif block.depth > 0 or matches(block.last, TRAILING_OPERATOR) or matches(code, LEADING_OPERATOR) then
    return hanging_indent(block.head)
  elseif matches(code, TRIPLE) or block.ended then
    return 0
  end
  local head = code_of(block.head)
  if matches(head, LABEL) then
    return vim.fn.shiftwidth()
  end
  return matches(head, TRIPLE) and not block.last:find("}$") and hanging_indent(block.head) or 0
end

return M
