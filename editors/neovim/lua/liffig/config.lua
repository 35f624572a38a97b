---@class liffig.Config
---@field server? string the `liffig` program
---@field solver? string the Z3 program, or "none"
---@field code_lens? boolean
---@field inlay_hints? boolean
---@field format_on_type? boolean
---@field signs? boolean|table<liffig.TripleStatus, string>

local M = {}

local TYPES = {
  server = { "string" },
  solver = { "string" },
  code_lens = { "boolean" },
  inlay_hints = { "boolean" },
  format_on_type = { "boolean" },
  signs = { "boolean", "table" },
}

local SIGNS = { proved = "✓", ["false"] = "✗", unproved = "?", unfinished = "…", pending = "·" }

---@param text any
---@return boolean
local function fits_sign_column(text)
  return type(text) == "string" and text ~= "" and vim.fn.strdisplaywidth(text) <= 2
end

---The valid part of `vim.g.liffig`, and what is wrong with the rest.
---@return liffig.Config
---@return string[] mistakes
function M.get()
  local given = vim.g.liffig or {}
  if type(given) ~= "table" then
    return {}, { 'vim.g.liffig must be a table, such as { server = "/path/to/liffig" }' }
  end
  local config, mistakes = {}, {}
  for key, value in vim.spairs(given) do
    if not TYPES[key] then
      table.insert(mistakes, ("vim.g.liffig has no option %s"):format(key))
    elseif not vim.list_contains(TYPES[key], type(value)) then
      table.insert(mistakes, ("vim.g.liffig.%s must be a %s"):format(key, table.concat(TYPES[key], " or a ")))
    elseif type(value) == "table" and not vim.iter(vim.tbl_values(value)):all(fits_sign_column) then
      table.insert(mistakes, "each of vim.g.liffig.signs must be one or two cells wide")
    else
      config[key] = value
    end
  end
  return config, mistakes
end

---@param status liffig.TripleStatus
---@return string
function M.sign(status)
  local signs = M.get().signs
  return type(signs) == "table" and signs[status] or SIGNS[status]
end

---Expands `~` and environment variables. A bare name is left for PATH.
---@param program string
---@return string
function M.program_path(program)
  return program:find("[/\\$]") and vim.fs.abspath(vim.fs.normalize(program)) or program
end

---@return { solver?: string, codeLens: boolean, inlayHints: boolean }
function M.server_settings()
  local config = M.get()
  return {
    solver = config.solver and M.program_path(config.solver),
    codeLens = config.code_lens ~= false,
    inlayHints = config.inlay_hints ~= false,
  }
end

return M
