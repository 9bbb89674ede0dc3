-- Every change to a run is one command of this script, so no crash can leave half of one.
-- This file alone knows the key names. docs/operations.md describes the record.

local ALL = 'hpts:runs'             -- sorted set: id by number
local COUNTER = 'hpts:counter'      -- the last run's number
local LEASES = 'hpts:leases'        -- sorted set: running id by the end of its lease
local EXPIRIES = 'hpts:expiries'    -- sorted set: ended id by the time to forget it
local WORKERS = 'hpts:workers'      -- sorted set: name by the time it counts as gone
local SWEPT = 'hpts:swept'          -- when leases were last looked at
local METRICS = 'hpts:metrics'
local function run_key(id) return 'hpts:run:' .. id end
local function status_key(status) return 'hpts:runs:' .. status end
local function idempotency_key(digest) return 'hpts:idempotency:' .. digest end

local CHANNEL, COMMAND = ARGV[1], ARGV[2]
local MAX_CRASHES = 3
local BATCH = 200
local BUCKETS = {'0.01', '0.1', '0.5', '1', '5', '15', '60', '300', '900', '3600'}
local SUMMARY = {
  'version', 'id', 'number', 'name', 'type', 'status', 'created', 'started', 'finished',
  'attempts', 'spent', 'stop_reason', 'error', 'summary', 'compiling',
}

local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000) -- all times are Redis's, in ms

local function get(id, field) return redis.call('HGET', run_key(id), field) end
local function set(id, ...) redis.call('HSET', run_key(id), ...) end
local function count(name, by) redis.call('HINCRBYFLOAT', METRICS, name, by) end
local function holds(id, token) return get(id, 'token') == token end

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
  for _, fields in ipairs({SUMMARY, large or {}}) do
    for _, field in ipairs(fields) do
      result[#result + 1] = field
      result[#result + 1] = get(id, field)
    end
  end
  result[#result + 1] = 'ahead'
  result[#result + 1] = redis.call('ZRANK', status_key('queued'), id)
  result[#result + 1] = 'workers'
  result[#result + 1] = workers_up()
  return result
end

-- Any change of status also ends the attempt, if there is one.
local function set_status(id, status)
  redis.call('ZREM', status_key(get(id, 'status')), id)
  redis.call('ZADD', status_key(status), get(id, 'number'), id)
  redis.call('ZREM', LEASES, id)
  redis.call('HDEL', run_key(id), 'token', 'compiling')
  set(id, 'status', status)
end

local function close(id, status, ...)
  set_status(id, status)
  set(id, 'finished', now, ...)
  redis.call('ZADD', EXPIRIES, now + get(id, 'retention'), id)
  count('ended:' .. status, 1)
  if get(id, 'started') then observe('solving', tonumber(get(id, 'spent'))) end
  redis.call('PUBLISH', CHANNEL, id)
end

local function requeue(id)
  if not get(id, 'stop') then return set_status(id, 'queued') end
  close(id, get(id, 'detail') and 'succeeded' or 'cancelled', 'stop_reason', 'stopped')
end

local function forget(id)
  local status, digest = get(id, 'status'), get(id, 'idempotency')
  for _, key in ipairs({ALL, LEASES, EXPIRIES, status_key(status or '')}) do
    redis.call('ZREM', key, id)
  end
  if digest then redis.call('DEL', idempotency_key(digest)) end
  return redis.call('DEL', run_key(id))
end

local commands = {}

function commands.submit(id, max_queued, digest, fingerprint, ...)
  local earlier = redis.call('GET', idempotency_key(digest))
  if earlier then
    if get(earlier, 'fingerprint') ~= fingerprint then return {'conflict', false} end
    return {'repeat', record(earlier, {'detail'})}
  end
  if redis.call('ZCARD', status_key('queued')) >= tonumber(max_queued) then
    return {'full', false}
  end
  local number = redis.call('INCR', COUNTER)
  set(id, 'id', id, 'number', number, 'status', 'queued', 'created', now, ...)
  set(id, 'attempts', 0, 'crashes', 0, 'spent', 0, 'idempotency', digest, 'fingerprint', fingerprint)
  redis.call('ZADD', ALL, number, id)
  redis.call('ZADD', status_key('queued'), number, id)
  redis.call('SET', idempotency_key(digest), id)
  count('accepted', 1)
  return {'new', record(id)}
end

function commands.read(id, ...) return record(id, {...}) end

function commands.list(status, below, limit)
  local key, records = status == '' and ALL or status_key(status), {}
  for _, id in ipairs(redis.call('ZREVRANGEBYSCORE', key, '(' .. below, 0, 'LIMIT', 0, limit)) do
    records[#records + 1] = record(id) or nil
  end
  return records
end

function commands.stop(id)
  local status = get(id, 'status')
  if status == 'queued' then close(id, 'cancelled', 'stop_reason', 'stopped') end
  if status == 'running' then set(id, 'stop', 1) end
  return record(id)
end

function commands.delete(id)
  redis.call('PUBLISH', CHANNEL, id)
  return forget(id)
end

-- Take the oldest queued run. Sent twice, as after a lost reply, it gives the same run.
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
  end
  return get(id, 'stop') and 'stop' or 'go'
end

-- Store an attempt's fields, and let the run go on, wait again or end.
function commands.report(id, token, status, ...)
  if not holds(id, token) then return 0 end
  set(id, ...)
  if status == 'queued' then
    requeue(id)
  elseif status ~= 'running' then
    close(id, status)
  end
  return 1
end

local function recover(id)
  local crashes = redis.call('HINCRBY', run_key(id), 'crashes', 1)
  count('crashes', 1)
  if crashes < MAX_CRASHES then return requeue(id) end
  close(id, 'failed', 'error', 'The worker died ' .. crashes .. ' times while solving this job.')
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
    else
      recover(id)
      recovered[#recovered + 1] = id
    end
  end
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', EXPIRIES, 0, now, 'LIMIT', 0, BATCH)) do
    forget(id)
  end
  redis.call('ZREMRANGEBYSCORE', WORKERS, 0, now)
  if worker ~= '' then redis.call('ZADD', WORKERS, now + lease, worker) end
  return {recovered, redis.call('ZCARD', status_key('queued'))}
end

function commands.retire(worker) return redis.call('ZREM', WORKERS, worker) end

function commands.census()
  return {
    redis.call('ZCARD', status_key('queued')),
    redis.call('ZCARD', status_key('running')),
    workers_up(),
    redis.call('HGETALL', METRICS),
  }
end

return commands[COMMAND](unpack(ARGV, 3))
