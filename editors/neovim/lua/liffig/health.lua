local parser = require("liffig.parser")

local M = {}

local DOCTOR_DEADLINE_MS = 30000

local function check_options()
  vim.health.start("Options")
  local _, mistakes = require("liffig.config").get()
  for _, mistake in ipairs(mistakes) do
    vim.health.error(mistake, "See :help liffig-options.")
  end
  if #mistakes == 0 then
    vim.health.ok(vim.g.liffig and "vim.g.liffig is valid" or "All are at their defaults")
  end
end

local function check_server()
  vim.health.start("Server and solver")
  local path, why_not = require("liffig.server").find()
  if not path then
    return vim.health.error("The server cannot start: " .. why_not)
  end
  vim.health.ok("The server is " .. path)
  local env = { LIFFIG_SOLVER = require("liffig.config").server_settings().solver, NO_COLOR = "1" }
  local started, doctor = pcall(vim.system, { path, "doctor" }, { text = true, env = env })
  if not started then
    return vim.health.error("It does not run: " .. doctor)
  end
  local result = doctor:wait(DOCTOR_DEADLINE_MS)
  local report = result.code == 0 and vim.health.ok or vim.health.warn
  report(vim.trim(result.stdout .. result.stderr))
end

local function check_parser()
  vim.health.start("Tree-sitter")
  local advice = parser.compiler() and "Run :Liffig build." or "Install a C compiler, then run :Liffig build."
  if not parser.is_available() then
    return vim.health.warn("The parser is not built, so highlighting and folds come from the server.", advice)
  elseif parser.is_outdated() then
    vim.health.warn("The grammar has changed since the parser was built.", advice)
  else
    vim.health.ok("The parser is built")
  end
  for _, name in ipairs({ "highlights", "folds" }) do
    local valid, query = pcall(vim.treesitter.query.get, "liffig", name)
    if valid and query then
      vim.health.ok(("The %s query fits it"):format(name))
    else
      vim.health.error(("The %s query is unusable: %s"):format(name, query or "it was not found"), advice)
    end
  end
end

function M.check()
  check_options()
  check_server()
  check_parser()
end

return M
