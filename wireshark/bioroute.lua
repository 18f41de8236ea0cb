-- SPDX-License-Identifier: GPL-2.0-only
-- A Wireshark dissector for bioroute's messages, which docs/wire-formats.md describes.
--
--   tshark -X lua_script:bioroute.lua -r trace.pcap -Y maras
--
-- To have it always, copy it into Wireshark's folder of personal Lua plugins.

local SIZES = { uint8 = 1, uint32 = 4, ipv4 = 4 }

-- Registers a protocol whose messages are a type byte and then fields of fixed size.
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
    for _, key in ipairs(message or {}) do
      local kind = field_types[key][1]
      if offset + SIZES[kind] <= bytes:len() then
        local range = bytes(offset, SIZES[kind])
        tree:add(fields[key], range)
        info = info .. " " .. key .. "=" .. tostring(kind == "ipv4" and range:ipv4() or range:uint())
      end
      offset = offset + SIZES[kind]
    end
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
