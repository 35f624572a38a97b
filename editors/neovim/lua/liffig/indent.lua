-- Indents to the formatter's layout. It reads lines, not the tree: a block that is being typed has no sound tree,
-- and the parser may not be built.

local words = require("liffig.words")

local M = {}

local KEEP = -1
-- The formatter's columns.
local BODY, SEPARATOR, CONTINUED, GUARDED = 2, 3, 4, 5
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
local HEADING = { "^Label declarations$", "^Triples$", "^%-%-%-+$" }
local TARGET = "{%s*[%w_.\128-\255]+%s*}$"
local MEASURE = { "^" .. whole("decreases") }
local BODY_START = { MEASURE[1], "^" .. whole("if"), "^" .. whole("goto"), "^" .. whole("return") }
local IF = { "^" .. whole("if") }
local FI = { whole("fi") .. ";?$" }
local BAR = { "^|$", "^|[^|]", "^%[%]", "^▯" }
local COMMAND_END = { whole("goto") .. "%s+" .. NAME .. "%s*;?$", whole("return") .. "%s*;?$" }

---@param code string
---@param wanted string[] words and symbols
---@return boolean
local function starts_with(code, wanted)
  local first = code:match("^[%a_][%w_]*") or vim.iter(words.symbols):find(function(symbol)
    return vim.startswith(code, symbol)
  end)
  return vim.list_contains(wanted, first)
end

---@param code string
---@param wanted string[] words and symbols
---@return boolean
local function ends_with(code, wanted)
  local last = code:match("[%w_]+$") or vim.iter(words.symbols):find(function(symbol)
    return vim.endswith(code, symbol)
  end)
  return vim.list_contains(wanted, last)
end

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

---@param line integer
---@return boolean
local function is_comment(line)
  local code = code_of(line)
  return code == "" and vim.fn.getline(line):find("%S") ~= nil or matches(code, { "^/%*", "%*/$" })
end

---@class liffig.Block
---@field head integer the line of its label, triple or declaration
---@field open_if boolean an `if` has no `fi` yet
---@field continued integer the column at which its last formula goes on
---@field last string its last code so far
---@field depth integer of brackets left open
---@field ended boolean

---@param line integer
---@return boolean
local function starts_block(line)
  return not is_comment(line) and (vim.fn.indent(line) == 0 and code_of(line) ~= "" or matches(code_of(line), LABEL))
end

---What stands between the start of the line's block and the line.
---@param line integer
---@return liffig.Block?
local function block_above(line)
  local head = line - 1
  while head > 0 and not starts_block(head) do
    head = head - 1
  end
  if head == 0 then
    return nil
  end
  local block = { head = head, last = "", depth = 0, ended = false, open_if = false, continued = SEPARATOR }
  for above = head, line - 1 do
    local code = code_of(above)
    if code ~= "" and not is_comment(above) then
      block.open_if = not matches(code, FI) and (matches(code, IF) or block.open_if)
      if matches(code, MEASURE) then
        block.continued = CONTINUED
      elseif above > head and vim.fn.indent(above) == BODY then
        block.continued = BODY
      end
      local is_end = matches(code, COMMAND_END) or ends_with((code:gsub(";$", "")), words.holes)
      block.ended = above > head and is_end or matches(code, FI)
      block.depth = block.depth + #code:gsub("[^%[({]", "") - #code:gsub("[^%])}]", "")
      block.last = code
    end
  end
  return block
end

---@param code string
---@param block liffig.Block
---@return integer
local function inside_if(code, block)
  if matches(code, { "^" .. whole("fi"), "^%[%]" }) then
    return BODY
  end
  return (matches(code, BAR) or code == "" and block.ended) and SEPARATOR or GUARDED
end

---@param code string
---@param block liffig.Block
---@return integer
local function under_label(code, block)
  local goes_on = block.depth > 0 or ends_with(block.last, words.unfinished) or starts_with(code, words.continuing)
  if block.open_if then
    return inside_if(code, block)
  elseif goes_on and not matches(code, BODY_START) then
    return block.continued
  end
  local follows_command = block.last:find("[;}]$") and not block.ended
  return (block.ended or matches(code, TRIPLE) and not follows_command) and 0 or BODY
end

---`proc` and `lemma` are names too, unless what follows would make no sense after a variable.
---@param code string
---@return boolean
local function opens_item(code)
  local rest = code:match("^proc%s+([%a_\128-\255].*)") or code:match("^lemma%s+([%w_(!.\"\128-\255-].*)")
  return rest ~= nil and not starts_with(rest, words.continuing) and not starts_with(rest, { "mod", "in", "≔" })
end

---@param line integer
---@param code string
---@return integer
local function column(line, code)
  local block = block_above(line)
  local is_declaration = starts_with(code, words.declarations) and code:find("^%a+%s") or opens_item(code)
  if not block or is_declaration or matches(code, LABEL) or matches(code, HEADING) then
    return 0
  end
  local head = code_of(block.head)
  if matches(head, LABEL) then
    return under_label(code, block)
  elseif matches(head, TRIPLE) then
    local is_whole = block.last:find(block.last == head and "%S%s*" .. TARGET or TARGET)
    return (is_whole or matches(code, TRIPLE) and not code:find("^" .. TARGET)) and 0 or CONTINUED
  end
  local is_open = block.depth > 0 or ends_with(block.last, words.unfinished)
  return (is_open or starts_with(code, words.continuing)) and CONTINUED or 0
end

---The `indentexpr`.
---@param line integer
---@return integer
function M.of_line(line)
  if is_inside_comment(line) then
    return KEEP
  end
  -- A comment is indented like what it comes before.
  local next = line
  while is_comment(next) or is_inside_comment(next) do
    next = vim.fn.nextnonblank(next + 1)
    if next == 0 then
      return KEEP
    end
  end
  return column(line, code_of(next))
end

return M
