-- Every change to a run is one command of this script, so no crash can leave half of one.
-- This file alone knows the key names. docs/operations.md describes the record.

local ALL = 'hpts:runs'             -- sorted set: id by number
local COUNTER = 'hpts:counter'      -- the last run's number
local LEASES = 'hpts:leases'        -- sorted set: running id by the end of its lease
local EXPIRIES = 'hpts:expiries'    -- sorted set: ended id by the time to forget it
local WORKERS = 'hpts:workers'      -- sorted set: name by the time it counts as gone
local SWEPT = 'hpts:swept'          -- when leases were last looked at
local CALLBACKS = 'hpts:callbacks'  -- sorted set: ended id by the time to call back next
local NAMED = 'hpts:named'          -- the number up to which runs are indexed by name
local METRICS = 'hpts:metrics'
local function run_key(id) return 'hpts:run:' .. id end
local function status_key(status) return 'hpts:runs:' .. status end
local function name_key(name) return 'hpts:name:' .. redis.sha1hex(name) end
local function idempotency_key(digest) return 'hpts:idempotency:' .. digest end

local CHANNEL, COMMAND = ARGV[1], ARGV[2]
local MAX_CRASHES = 3 -- of one run, while all else is well
local MAX_LOSSES = 10 -- of any kind, as an outage or a failing machine is seldom the run's doing
local BATCH = 200
local BAND = 2 ^ 40 -- a queued run's score is its number, less this for each priority above 5
local BUCKETS = {'0.01', '0.1', '0.5', '1', '5', '15', '60', '300', '900', '3600'}
local SUMMARY = {
  'version', 'id', 'number', 'name', 'type', 'status', 'created', 'started', 'finished',
  'attempts', 'spent', 'stop_reason', 'error', 'summary', 'compiling', 'priority', 'parent',
  'callback', 'delivery', 'deliveries', 'delivery_error', 'delivered',
}

local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000) -- all times are Redis's, in ms

local function get(id, field) return redis.call('HGET', run_key(id), field) end
local function set(id, ...) redis.call('HSET', run_key(id), ...) end
local function count(name, by) return redis.call('HINCRBYFLOAT', METRICS, name, by) end
local function holds(id, token) return get(id, 'token') == token end

local function whole(number) return string.format('%.0f', number) end

-- An ending is announced by its id, and any other change with a ~ before that. Listeners also
-- poll, so a user with no right to the channel loses only time.
local function announce(news) redis.pcall('PUBLISH', CHANNEL, news) end

local function observe(name, milliseconds)
  for _, edge in ipairs(BUCKETS) do
    count(name .. ':' .. edge, milliseconds <= 1000 * tonumber(edge) and 1 or 0)
  end
  count(name .. ':+Inf', 1)
  count(name .. '_sum', milliseconds / 1000)
end

local function workers_up() return redis.call('ZCOUNT', WORKERS, now, '+inf') end

-- A run as a flat list of names and values, with the `large` fields that were asked for.
local function record(id, large)
  if not get(id, 'status') then return false end
  local result = {}
  for _, fields in ipairs({SUMMARY, large and large[1] and large or nil}) do
    for index, value in ipairs(redis.call('HMGET', run_key(id), unpack(fields))) do
      result[#result + 1] = fields[index]
      result[#result + 1] = value
    end
  end
  result[#result + 1] = 'ahead'
  result[#result + 1] = redis.call('ZRANK', status_key('queued'), id)
  result[#result + 1] = 'workers'
  result[#result + 1] = workers_up()
  return result
end

local function file_under(status, id)
  local lead = status == 'queued' and (get(id, 'priority') or 5) - 5 or 0
  redis.call('ZADD', status_key(status), whole(get(id, 'number') - lead * BAND), id)
end

-- Any change of status also ends the attempt, if there is one.
local function set_status(id, status)
  redis.call('ZREM', status_key(get(id, 'status')), id)
  file_under(status, id)
  redis.call('ZREM', LEASES, id)
  redis.call('HDEL', run_key(id), 'token', 'compiling', 'outage')
  set(id, 'status', status)
  announce('~' .. id)
end

local function close(id, status, ...)
  set_status(id, status)
  set(id, 'finished', now, ...)
  redis.call('ZADD', EXPIRIES, now + get(id, 'retention'), id)
  if get(id, 'callback') then redis.call('ZADD', CALLBACKS, now, id) end
  count('ended:' .. status, 1)
  if get(id, 'started') then observe('solving', tonumber(get(id, 'spent'))) end
  announce(id)
end

local function requeue(id)
  if not get(id, 'stop') then return set_status(id, 'queued') end
  close(id, get(id, 'detail') and 'succeeded' or 'cancelled', 'stop_reason', 'stopped')
end

local function forget(id)
  local status, digest = get(id, 'status'), get(id, 'idempotency')
  for _, key in ipairs({ALL, LEASES, EXPIRIES, CALLBACKS, status_key(status or '')}) do
    redis.call('ZREM', key, id)
  end
  redis.call('ZREM', name_key(get(id, 'name') or ''), id)
  if digest then redis.call('DEL', idempotency_key(digest)) end
  return redis.call('DEL', run_key(id))
end

local commands = {}

-- Formats 1 and 2 kept less of a table, so they gave the same request the `bare` fingerprint.
function commands.submit(id, max_queued, digest, fingerprint, bare, ...)
  local earlier = redis.call('GET', idempotency_key(digest))
  if earlier then
    local known, is_old = get(earlier, 'fingerprint'), not get(earlier, 'priority')
    if known ~= fingerprint and not (is_old and known == bare) then return {'conflict', false} end
    return {'repeat', record(earlier, {'detail'})}
  end
  if redis.call('ZCARD', status_key('queued')) >= tonumber(max_queued) then
    return {'full', false}
  end
  local number = redis.call('INCR', COUNTER)
  set(id, 'id', id, 'number', number, 'status', 'queued', 'created', now, ...)
  set(id, 'attempts', 0, 'crashes', 0, 'spent', 0, 'idempotency', digest, 'fingerprint', fingerprint)
  redis.call('ZADD', ALL, number, id)
  file_under('queued', id)
  redis.call('SET', idempotency_key(digest), id)
  count('accepted', 1)
  return {'new', record(id)}
end

function commands.read(id, ...) return record(id, {...}) end

-- The newest ids of an index, of those whose number is under `below` and that pass the test.
local function newest(key, below, limit, passes)
  local ids, offset = {}, 0
  repeat
    local batch = redis.call('ZREVRANGEBYSCORE', key, '(' .. below, 0, 'LIMIT', offset, limit)
    for _, id in ipairs(batch) do
      if #ids < limit and passes(id) then ids[#ids + 1] = id end
    end
    offset = offset + limit
  until #ids == limit or #batch < limit
  return ids
end

local function newest_queued(below, limit)
  local ids, numbers = {}, {}
  for lead = -5, 4 do
    local high, low = whole(math.min(below, BAND) - lead * BAND), whole(-lead * BAND)
    local band = {'ZREVRANGEBYSCORE', status_key('queued'), '(' .. high, low, 'LIMIT', 0, limit}
    for _, id in ipairs(redis.call(unpack(band))) do
      ids[#ids + 1], numbers[id] = id, tonumber(get(id, 'number'))
    end
  end
  table.sort(ids, function(a, b) return numbers[a] > numbers[b] end)
  return {unpack(ids, 1, math.min(#ids, limit))}
end

function commands.list(status, name, below, limit)
  local ids, records = nil, {}
  if name == '' and status == 'queued' then
    ids = newest_queued(tonumber(below), tonumber(limit))
  else
    local key = name ~= '' and name_key(name) or status ~= '' and status_key(status) or ALL
    local function passes(id) return status == '' or get(id, 'status') == status end
    ids = newest(key, below, tonumber(limit), passes)
  end
  for _, id in ipairs(ids) do records[#records + 1] = record(id) or nil end
  return records
end

-- Index a batch of runs by name, those of earlier formats too. Returns how many that was.
function commands.index()
  local last = redis.call('GET', NAMED) or 0
  local ids = redis.call('ZRANGEBYSCORE', ALL, '(' .. last, '+inf', 'LIMIT', 0, 5 * BATCH)
  for _, id in ipairs(ids) do
    local name, number = get(id, 'name') or 'null', redis.call('ZSCORE', ALL, id)
    if name ~= 'null' then redis.call('ZADD', name_key(name), number, id) end
    last = number
  end
  if ids[1] then redis.call('SET', NAMED, last) end
  return #ids
end

function commands.stop(id)
  local status = get(id, 'status')
  if status == 'queued' then close(id, 'cancelled', 'stop_reason', 'stopped') end
  if status == 'running' then set(id, 'stop', 1) end
  return record(id)
end

-- End a stopped run with what it has saved, and wait no longer for its attempt.
function commands.cut_short(id)
  if get(id, 'status') == 'running' and get(id, 'detail') then requeue(id) end
  return record(id)
end

function commands.delete(id)
  announce(id)
  return forget(id)
end

-- Take the first queued run. Sent twice, as after a lost reply, it gives the same run.
function commands.claim(token, lease)
  for _, id in ipairs(redis.call('ZRANGE', LEASES, 0, -1)) do
    if holds(id, token) then return record(id, {'problem', 'detail'}) end
  end
  local id = redis.call('ZRANGE', status_key('queued'), 0, 0)[1]
  if not id then return false end
  set_status(id, 'running')
  set(id, 'token', token, 'lease', lease, 'attempts', get(id, 'attempts') + 1)
  redis.call('ZADD', LEASES, now + lease, id)
  if redis.call('HSETNX', run_key(id), 'started', now) == 1 then
    observe('waiting', now - get(id, 'created'))
  end
  return record(id, {'problem', 'detail'})
end

-- Most pulses only read: each write costs a sync to disk.
function commands.pulse(id, token, spent)
  if not holds(id, token) then return 'stale' end
  local lease = get(id, 'lease')
  if redis.call('ZSCORE', LEASES, id) - now < 0.9 * lease then
    redis.call('ZADD', LEASES, now + lease, id)
    set(id, 'spent', spent)
    redis.call('HDEL', run_key(id), 'outage')
  end
  return get(id, 'stop') and 'stop' or 'go'
end

-- Store an attempt's fields, and let the run go on, wait again or end.
function commands.report(id, token, status, ...)
  if not holds(id, token) then return 0 end
  set(id, ...)
  if status == 'queued' then
    requeue(id)
  elseif status == 'running' then
    announce('~' .. id)
  else
    close(id, status)
  end
  return 1
end

local function recover(id)
  local all_losses = count('crashes', 1)
  redis.call('HSETNX', run_key(id), 'first_loss', all_losses)
  redis.call('HINCRBY', run_key(id), get(id, 'outage') and 'outages' or 'crashes', 1)
  local crashes = tonumber(get(id, 'crashes'))
  local losses = crashes + (get(id, 'outages') or 0)
  local is_alone = all_losses - get(id, 'first_loss') < losses
  if losses < MAX_LOSSES and not (is_alone and crashes >= MAX_CRASHES) then return requeue(id) end
  close(id, 'failed', 'error', 'The worker died ' .. losses .. ' times while solving this job.')
end

-- Recover runs whose lease has ended, and forget old ones. Returns the recovered ids and how many
-- runs wait.
function commands.sweep(worker, lease)
  local recovered = {}
  -- After a silence it may be Redis that was away, so each worker gets a full lease to speak up.
  local was_silent = now - (redis.call('GET', SWEPT) or 0) > lease / 2
  redis.call('SET', SWEPT, now)
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', LEASES, 0, was_silent and '+inf' or now)) do
    if was_silent then
      redis.call('ZADD', LEASES, now + get(id, 'lease'), id)
      set(id, 'outage', 1)
    else
      recover(id)
      recovered[#recovered + 1] = id
    end
  end
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', EXPIRIES, 0, now, 'LIMIT', 0, BATCH)) do
    local callback = redis.call('ZSCORE', CALLBACKS, id)
    if callback then
      redis.call('ZADD', EXPIRIES, math.max(callback, now + lease), id)
    else
      forget(id)
    end
  end
  redis.call('ZREMRANGEBYSCORE', WORKERS, 0, now)
  if worker ~= '' then redis.call('ZADD', WORKERS, now + lease, worker) end
  return {recovered, redis.call('ZCARD', status_key('queued'))}
end

-- Take runs whose callback is due. Any that is not settled within `lease` is due again.
function commands.take_callbacks(limit, lease)
  local records = {}
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', CALLBACKS, 0, now, 'LIMIT', 0, limit)) do
    redis.call('ZADD', CALLBACKS, now + lease, id)
    records[#records + 1] = record(id) or nil
  end
  return records
end

-- With no `error` it was delivered. Otherwise it is due after `pause`, if `patience` lasts so long.
function commands.settle_callback(id, error, pause, patience)
  if not redis.call('ZSCORE', CALLBACKS, id) then return 'stale' end
  local state = error == '' and 'delivered' or 'pending'
  if state == 'pending' and now + pause > get(id, 'finished') + patience then state = 'failed' end
  redis.call('HINCRBY', run_key(id), 'deliveries', 1)
  set(id, 'delivery', state, 'delivery_error', error)
  if state == 'delivered' then set(id, 'delivered', now) end
  if state == 'pending' then
    redis.call('ZADD', CALLBACKS, now + pause, id)
  else
    redis.call('ZREM', CALLBACKS, id)
    count('callbacks:' .. state, 1)
  end
  return state
end

function commands.retire(worker) return redis.call('ZREM', WORKERS, worker) end

function commands.census()
  return {
    redis.call('ZCARD', status_key('queued')),
    redis.call('ZCARD', status_key('running')),
    workers_up(),
    redis.call('ZCARD', CALLBACKS),
    redis.call('HGETALL', METRICS),
  }
end

return commands[COMMAND](unpack(ARGV, 3))
