// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-hop-tag.h"

namespace ns3::bioroute
{

NS_OBJECT_ENSURE_REGISTERED(HopTag);

TypeId
HopTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::bioroute::HopTag")
                            .SetParent<Tag>()
                            .SetGroupName("Bioroute")
                            .AddConstructor<HopTag>();
    return tid;
}

TypeId
HopTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
HopTag::GetSerializedSize() const
{
    return 3 * sizeof(uint32_t) + sizeof(salvages) + 2 * sizeof(uint64_t) +
           hardware.GetSerializedSize();
}

void
HopTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU32(from.Get());
    buffer.WriteU32(to.Get());
    buffer.WriteU32(node);
    buffer.WriteU64(fingerprint);
    buffer.WriteU8(salvages);
    buffer.WriteU64(time.GetTimeStep());
    hardware.Serialize(buffer);
}

void
HopTag::Deserialize(TagBuffer buffer)
{
    from.Set(buffer.ReadU32());
    to.Set(buffer.ReadU32());
    node = buffer.ReadU32();
    fingerprint = buffer.ReadU64();
    salvages = buffer.ReadU8();
    time = TimeStep(buffer.ReadU64());
    hardware.Deserialize(buffer);
}

void
HopTag::Print(std::ostream& os) const
{
    os << from << " > " << to;
}

std::optional<HopTag>
HopTag::Find(Ptr<const Packet> packet)
{
    HopTag hop;
    if (packet->PeekPacketTag(hop))
    {
        return hop;
    }
    std::optional<HopTag> last;
    for (ByteTagIterator tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        if (const auto item = tags.Next(); item.GetTypeId() == GetTypeId())
        {
            item.GetTag(last.emplace());
        }
    }
    return last;
}

} // namespace ns3::bioroute
