-- SPDX-License-Identifier: GPL-2.0-only
-- A Wireshark dissector for bioroute's messages, which docs/wire-formats.md describes.
--
--   tshark -X lua_script:bioroute.lua -r trace.pcap -Y maras
--
-- To have it always, copy it into Wireshark's folder of personal Lua plugins.

local SIZES = { uint8 = 1, uint16 = 2, uint32 = 4, ipv4 = 4 }

-- Registers a protocol whose messages are a type byte and then fields. A message lists the keys of
-- its fields; a nested list stands for a count in one byte, and that many groups of those fields.
local function register(name, title, port, field_types, messages)
  local proto = Proto(name, title)
  local names = {}
  for code, message in pairs(messages) do
    names[code] = message.name
  end
  local fields = { type = ProtoField.uint8(name .. ".type", "Type", base.HEX, names) }
  for key, field in pairs(field_types) do
    fields[key] = ProtoField[field[1]](name .. "." .. key, field[2])
  end
  proto.fields = fields
  local malformed = ProtoExpert.new(name .. ".malformed", "Unknown type or wrong length",
    expert.group.MALFORMED, expert.severity.ERROR)
  proto.experts = { malformed }

  function proto.dissector(bytes, packet, root)
    packet.cols.protocol = name:upper()
    local tree = root:add(proto, bytes())
    local message = messages[bytes(0, 1):uint()]
    tree:add(fields.type, bytes(0, 1))
    local info, offset = message and message.name or "Unknown", 1
    local function read(layout)
      for _, key in ipairs(layout) do
        local kind = type(key) == "table" and "uint8" or field_types[key][1]
        offset = offset + SIZES[kind]
        if offset > bytes:len() then
          return
        end
        local range = bytes(offset - SIZES[kind], SIZES[kind])
        if type(key) == "table" then
          for _ = 1, range:uint() do
            read(key)
          end
        else
          tree:add(fields[key], range)
          info = info .. " " .. key .. "=" .. tostring(kind == "ipv4" and range:ipv4() or range:uint())
        end
      end
    end
    read(message or {})
    if not message or offset ~= bytes:len() then
      tree:add_proto_expert_info(malformed)
    end
    packet.cols.info = info
  end

  DissectorTable.get("udp.port"):add(port, proto)
end

register("maras", "Mobile Ad hoc Routing with Attractor Selection", 6541, {
  hops = { "uint8", "Hops" },
  id = { "uint32", "Request id" },
  origin = { "ipv4", "Origin" },
  target = { "ipv4", "Target" },
  source = { "ipv4", "Source of the data" },
  destination = { "ipv4", "Destination of the data" },
}, {
  [0x11] = { name = "HELLO" },
  [0x12] = { name = "RREQ", "hops", "id", "origin", "target" },
  [0x13] = { name = "RREP", "id", "origin", "target" },
  [0x14] = { name = "FEEDBACK", "hops", "source", "destination" },
})

register("sahr", "Swarm Adaptive Hybrid Routing", 6542, {
  id = { "uint32", "Agent id" },
  origin = { "ipv4", "Origin" },
  source = { "ipv4", "Source" },
  destination = { "ipv4", "Destination" },
  hops = { "uint8", "Hops" },
  elapsed = { "uint32", "Time of the earlier hops (us)" },
  sent = { "uint32", "Time of sending (us)" },
  traced = { "uint8", "Follows a traced path" },
  path = { "ipv4", "Path" },
}, {
  [0x21] = { name = "RTSA", "id", "origin", "destination", { "path" } },
  [0x22] = { name = "RCSA", "id", "source", "destination", "hops", "elapsed", "sent", "traced", { "path" } },
})

local function forward_ant(name)
  return { name = name, "id", "source", "destination", "broadcasts", "delay", { "path" } }
end

local function notice(name)
  return { name = name, "id", { "sender" }, { "destination", "hops", "delay" } }
end

register("anthocnet", "AntHocNet Routing", 6543, {
  id = { "uint32", "Id" },
  source = { "ipv4", "Source" },
  destination = { "ipv4", "Destination" },
  broadcasts = { "uint8", "Broadcasts" },
  hops = { "uint8", "Hops" },
  delay = { "uint32", "Delay (us)" },
  path = { "ipv4", "Path" },
  sender = { "ipv4", "Sender" },
}, {
  [0x31] = { name = "HELLO" },
  [0x32] = forward_ant("REACTIVE_ANT"),
  [0x33] = forward_ant("PROACTIVE_ANT"),
  [0x34] = forward_ant("REPAIR_ANT"),
  [0x35] = { name = "BACKWARD_ANT", "id", "source", "destination", "hops", "delay", { "path" }, { "sender" } },
  [0x36] = notice("NOTIFICATION"),
  [0x37] = notice("WARNING"),
})

register("eara", "Emergent Ad hoc Routing Algorithm", 6544, {
  heard = { "ipv4", "Node heard" },
  id = { "uint32", "Request id" },
  origin = { "ipv4", "Origin" },
  destination = { "ipv4", "Destination" },
  epoch = { "uint32", "Sequence number of the reply" },
  hops = { "uint8", "Hops" },
  sequence = { "uint32", "Sequence number of the signal" },
  pheromone = { "uint32", "Pheromone (thousandths)" },
  stack = { "ipv4", "Stack" },
  source = { "ipv4", "Source of the data" },
  repairer_hops = { "uint8", "Hops of the node that repairs" },
}, {
  [0x41] = { name = "HELLO", { "heard" } },
  [0x42] = { name = "RQ", "id", "origin", "destination", "epoch", "hops" },
  [0x43] = { name = "RP", "id", "origin", "destination", "epoch", "hops" },
  [0x44] = { name = "RS", "destination", "sequence", "pheromone" },
  [0x45] = { name = "RS_ERROR", "destination" },
  [0x46] = { name = "LFA", "destination", "hops", { "stack" } },
  [0x47] = { name = "LFA_RETURN", "destination", "epoch", "hops", { "stack" } },
  [0x48] = { name = "RS_REPAIR", "source", "destination", "sequence", "pheromone", "epoch", "hops", "repairer_hops",
    { "stack" } },
})

register("maras2007", "MARAS of Leibnitz, Wakamiya and Murata", 6545, {
  hops = { "uint8", "Hops" },
  id = { "uint32", "Request id" },
  source = { "ipv4", "Source" },
  destination = { "ipv4", "Destination" },
  level = { "uint8", "Hop level" },
  is_destination = { "uint8", "Is the destination" },
  sequence = { "uint32", "Number of the packet" },
  activity = { "uint32", "Activity (millionths)" },
}, {
  [0x51] = { name = "RREQ", "hops", "id", "source", "destination" },
  [0x52] = { name = "RREP", "id", "source", "destination" },
  [0x53] = { name = "PROBE", "source", "destination" },
  [0x54] = { name = "PROBE_REPLY", "source", "destination", "level", "is_destination" },
  [0x55] = { name = "ACK", "source", "destination", "sequence", "activity" },
  [0x56] = { name = "LEVEL", "id", "source", "destination", "level" },
  [0x57] = { name = "PROBE", "source", "destination", "level" },
})

register("mudor", "Multipath Doppler Routing", 6546, {
  id = { "uint32", "Request id" },
  origin = { "ipv4", "Requester" },
  target = { "ipv4", "Data id" },
  bottleneck = { "uint32", "Bottleneck Doppler value (mm/s)" },
  back = { "ipv4", "Way back" },
  on = { "ipv4", "Way on" },
  route = { "uint32", "Route id" },
}, {
  [0x61] = { name = "RREQ", "id", "origin", "target", "bottleneck", { "back" } },
  [0x62] = { name = "RREP", "id", "origin", "target", "bottleneck", { "back" }, { "on" } },
  [0x63] = { name = "RERR", "route" },
})

register("marasplus", "MARAS plus", 6547, {
  id = { "uint32", "Request id" },
  origin = { "ipv4", "Origin" },
  destination = { "ipv4", "Destination" },
  epoch = { "uint32", "Epoch" },
  hops = { "uint8", "Hops" },
  retry = { "uint8", "Earlier floods" },
  cost = { "uint16", "Cost, 16 for a clean hop" },
  announce = { "uint8", "The reply is to be flooded" },
  relayed = { "uint8", "Last relayed, in 10 ms from 1" },
  shunned = { "ipv4", "Shunned neighbour" },
}, {
  [0x71] = { name = "RREQ", "id", "origin", "destination", "epoch", "hops", "retry", "cost", "announce" },
  [0x72] = { name = "RREP", "id", "origin", "destination", "epoch", "cost" },
  [0x73] = { name = "FEEDBACK", "destination", "epoch", "cost", "relayed" },
  [0x74] = { name = "QUERY", "destination", "epoch", "cost", { "shunned" } },
  [0x75] = { name = "OFFER", "destination", "epoch", "cost", "relayed" },
  [0x76] = { name = "ANNOUNCE", "destination", "epoch", "cost" },
})
