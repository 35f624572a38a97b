local M = {}

---@param count integer
---@param noun string
---@return string
local function counted(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

---@param status liffig.Status
---@param wanted liffig.TripleStatus
---@return integer
local function count_triples(status, wanted)
  return #vim.tbl_filter(function(triple)
    return triple.status == wanted
  end, status.triples)
end

local SIGN_OF_VERDICT = { proved = "proved", failed = "false", partial = "unfinished" }

---A summary for the status line, such as `… 3/4 proved, 1 gap`. Empty where no Liffig server is attached.
---@param buf? integer the current buffer by default
---@return string
function M.statusline(buf)
  buf = (buf == nil or buf == 0) and vim.api.nvim_get_current_buf() or buf
  if not require("liffig.server").client(buf) then
    return ""
  end
  local sign = require("liffig.config").sign
  local status = require("liffig.status").current(buf)
  if not status or require("liffig.patience").is_holding_back(buf) then
    return vim.trim(sign("pending") .. " checking")
  end
  local parts = { ("%d/%d proved"):format(count_triples(status, "proved"), #status.triples) }
  local falsified = count_triples(status, "false")
  if falsified > 0 then
    table.insert(parts, falsified .. " false")
  end
  if #status.gaps > 0 then
    table.insert(parts, counted(#status.gaps, "gap"))
  end
  if status.axioms > 0 then
    table.insert(parts, counted(status.axioms, "axiom") .. " assumed")
  end
  local overall = status.state == "done" and SIGN_OF_VERDICT[status.verdict] or "pending"
  return vim.trim(sign(overall) .. " " .. table.concat(parts, ", "))
end

return M
