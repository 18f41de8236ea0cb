// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-data-header.h"

#include "ns3/hash.h"

#include <algorithm>
#include <array>

namespace ns3::bioroute
{

namespace
{

constexpr uint32_t FIXED_SIZE = 6;
constexpr uint32_t FRAGMENT_UNIT = 8;

class DataHeader : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::bioroute::DataHeader")
                                .SetParent<Header>()
                                .SetGroupName("Bioroute")
                                .AddConstructor<DataHeader>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return FIXED_SIZE + bytes.size();
    }

    void Serialize(Buffer::Iterator i) const override
    {
        i.WriteU8(protocol);
        i.WriteU8(moreFragments ? 1 : 0);
        i.WriteHtonU16(offset);
        i.WriteHtonU16(bytes.size());
        i.Write(bytes.data(), bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator i) override
    {
        protocol = i.ReadU8();
        moreFragments = i.ReadU8() != 0;
        offset = i.ReadNtohU16();
        bytes.resize(i.ReadNtohU16());
        i.Read(bytes.data(), bytes.size());
        return GetSerializedSize();
    }

    void Print(std::ostream& os) const override
    {
        os << "protocol " << +protocol << " offset " << offset << (moreFragments ? " more" : "")
           << " length " << bytes.size();
    }

    uint8_t protocol{0};
    bool moreFragments{false};
    uint16_t offset{0};
    std::vector<uint8_t> bytes;
};

NS_OBJECT_ENSURE_REGISTERED(DataHeader);

} // namespace

uint64_t
GetFingerprint(const Datagram& datagram)
{
    // The identification has only 16 bits, so the start of the payload counts too.
    constexpr uint32_t headerBytes = 13;
    constexpr uint32_t payloadBytes = 16;
    std::array<uint8_t, headerBytes + payloadBytes> bytes{};
    const Ipv4Header& header = datagram.header;
    TagBuffer fields(bytes.data(), bytes.data() + headerBytes);
    fields.WriteU32(header.GetSource().Get());
    fields.WriteU32(header.GetDestination().Get());
    fields.WriteU8(header.GetProtocol());
    fields.WriteU16(header.GetIdentification());
    fields.WriteU16(header.GetFragmentOffset());
    datagram.payload->CopyData(bytes.data() + headerBytes, payloadBytes);
    return Hash64(reinterpret_cast<const char*>(bytes.data()), bytes.size());
}

std::vector<Datagram>
Wrap(const Datagram& datagram, const std::vector<uint8_t>& bytes, uint32_t mtu)
{
    DataHeader inner;
    inner.protocol = datagram.header.GetProtocol();
    inner.bytes = bytes;
    const uint32_t overhead = datagram.header.GetSerializedSize() + inner.GetSerializedSize();
    if (overhead + FRAGMENT_UNIT > mtu)
    {
        return {};
    }

    std::vector<Datagram> pieces;
    const uint32_t room = mtu - overhead;
    const uint32_t total = datagram.payload->GetSize();
    uint32_t done = 0;
    do
    {
        const bool isLast = total - done <= room;
        const uint32_t size = isLast ? total - done : room - room % FRAGMENT_UNIT;
        const Ptr<Packet> piece = datagram.payload->CreateFragment(done, size);
        inner.offset = datagram.header.GetFragmentOffset() + done;
        inner.moreFragments = !isLast || !datagram.header.IsLastFragment();
        piece->AddHeader(inner);

        Ipv4Header outer = datagram.header;
        outer.SetProtocol(WRAPPED_PROTOCOL);
        outer.SetFragmentOffset(0);
        outer.SetLastFragment();
        outer.SetPayloadSize(piece->GetSize());
        pieces.push_back({piece, outer});
        done += size;
    } while (done < total);
    return pieces;
}

std::optional<std::vector<uint8_t>>
Unwrap(Datagram& datagram)
{
    std::array<uint8_t, FIXED_SIZE> fixed{};
    if (datagram.header.GetProtocol() != WRAPPED_PROTOCOL ||
        datagram.payload->CopyData(fixed.data(), FIXED_SIZE) < FIXED_SIZE ||
        fixed[0] == WRAPPED_PROTOCOL || fixed[3] % FRAGMENT_UNIT != 0 ||
        datagram.payload->GetSize() < FIXED_SIZE + (fixed[4] << 8 | fixed[5]))
    {
        return std::nullopt;
    }
    DataHeader inner;
    const Ptr<Packet> payload = datagram.payload->Copy();
    payload->RemoveHeader(inner);
    datagram.payload = payload;
    datagram.header.SetProtocol(inner.protocol);
    datagram.header.SetFragmentOffset(inner.offset);
    inner.moreFragments ? datagram.header.SetMoreFragments() : datagram.header.SetLastFragment();
    datagram.header.SetPayloadSize(payload->GetSize());
    return inner.bytes;
}

} // namespace ns3::bioroute
