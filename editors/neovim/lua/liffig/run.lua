local scratch = require("liffig.scratch")
local server = require("liffig.server")

local M = {}

---Which program of a file is meant. With neither field, it is the first.
---@alias liffig.Choice { proc: string?, position: lsp.Position? }

---@param buf integer
---@param choice liffig.Choice
---@param inputs string[]
local function run_with(buf, choice, inputs)
  server.request(buf, "liffig/run", vim.tbl_extend("error", choice, { inputs = inputs }), function(outcome)
    if vim.api.nvim_buf_is_loaded(buf) then
      scratch.show("trace", buf, outcome.text)
    end
  end)
end

---Asks for each input in turn, offering the last answer. An empty answer leaves the input out.
---@param buf integer
---@param choice liffig.Choice
---@param wanted { name: string, type: string }[]
---@param given string[]
local function ask_then_run(buf, choice, wanted, given)
  local input = wanted[1]
  if not input then
    return run_with(buf, choice, given)
  end
  local answers = vim.b[buf].liffig_inputs or {}
  local prompt = ("%s (%s) = "):format(input.name, input.type)
  vim.ui.input({ prompt = prompt, default = answers[input.name] }, function(answer)
    if not answer then
      return
    end
    vim.b[buf].liffig_inputs = vim.tbl_extend("force", answers, { [input.name] = answer })
    if vim.trim(answer) ~= "" then
      table.insert(given, input.name .. "=" .. vim.trim(answer))
    end
    ask_then_run(buf, choice, vim.list_slice(wanted, 2), given)
  end)
end

---Joins what the command line split at spaces, as in `a=[3, 1, 2]` or `n = 3`.
---@param words string[]
---@return string[]
local function as_inputs(words)
  local inputs = {}
  for _, word in ipairs(vim.split(table.concat(words, " "):gsub("%s*=%s*", "="), " ")) do
    if word:find("=") or #inputs == 0 then
      table.insert(inputs, word)
    else
      inputs[#inputs] = inputs[#inputs] .. " " .. word
    end
  end
  return inputs
end

---Runs the program and shows its trace.
---@param buf integer
---@param words string[] `NAME=VALUE` for each input; with none, the user is asked
---@param choice liffig.Choice? by default, the procedure at the cursor
function M.run(buf, words, choice)
  choice = choice or { position = server.position(buf) }
  if #words > 0 then
    return run_with(buf, choice, as_inputs(words))
  end
  server.request(buf, "liffig/inputs", choice, function(result)
    ask_then_run(buf, { proc = result.proc }, result.inputs, {})
  end)
end

return M
