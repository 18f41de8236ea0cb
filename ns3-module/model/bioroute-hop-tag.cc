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
    return 3 * sizeof(uint32_t) + sizeof(salvages);
}

void
HopTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU32(from.Get());
    buffer.WriteU32(to.Get());
    buffer.WriteU32(node);
    buffer.WriteU8(salvages);
}

void
HopTag::Deserialize(TagBuffer buffer)
{
    from.Set(buffer.ReadU32());
    to.Set(buffer.ReadU32());
    node = buffer.ReadU32();
    salvages = buffer.ReadU8();
}

void
HopTag::Print(std::ostream& os) const
{
    os << from << " > " << to;
}

} // namespace ns3::bioroute
