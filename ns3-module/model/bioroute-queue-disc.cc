// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-queue-disc.h"

#include "bioroute-attributes.h"

#include "ns3/drop-tail-queue.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/ipv4.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <array>
#include <limits>

namespace ns3::bioroute
{

namespace
{

/// Routing, real-time and bulk.
constexpr std::size_t CLASS_COUNT = 3;

const rust::Vec<ffi::Parameter>&
GetSchedulerParameters()
{
    static const auto parameters = CallRust(ffi::describe_scheduler);
    return parameters;
}

/// \return what the scheduler reads of a packet that is to leave through the interface
ffi::QueuedPacket
DescribeItem(Ptr<QueueDiscItem> item, Ptr<NetDeviceQueueInterface> interface)
{
    constexpr uint16_t arp = 0x0806;
    ffi::QueuedPacket packet{};
    const auto datagram = DynamicCast<Ipv4QueueDiscItem>(item);
    if (!datagram)
    {
        packet.dscp = item->GetProtocol() == arp ? Ipv4Header::DSCP_CS6 : Ipv4Header::DscpDefault;
        return packet;
    }
    const Ipv4Header& header = datagram->GetHeader();
    packet.dscp = header.GetDscp();
    packet.protocol = header.GetProtocol();
    if (header.GetFragmentOffset() == 0)
    {
        item->GetPacket()->CopyData(packet.head.data(), packet.head.size());
    }
    if (interface && packet.dscp != 0)
    {
        const auto ipv4 = interface->GetObject<NetDevice>()->GetNode()->GetObject<Ipv4>();
        packet.is_own = ipv4 && ipv4->GetInterfaceForAddress(header.GetSource()) >= 0;
        packet.session = packet.is_own ? item->Hash() : 0;
    }
    return packet;
}

/// \return a copy of an IPv4 item that is marked as best effort
Ptr<QueueDiscItem>
Demote(Ptr<QueueDiscItem> item)
{
    Ipv4Header header = DynamicCast<Ipv4QueueDiscItem>(item)->GetHeader();
    header.SetDscp(Ipv4Header::DscpDefault);
    return Create<Ipv4QueueDiscItem>(item->GetPacket(),
                                     item->GetAddress(),
                                     item->GetProtocol(),
                                     header);
}

} // namespace

struct TokenBalanceQueueDisc::Logic
{
    rust::Box<ffi::Scheduler> scheduler{ffi::new_scheduler()};
    /// ns-3 skips a bad value from NS_ATTRIBUTE_DEFAULT in silence. The NaN left then stops the
    /// run.
    std::vector<double> parameters = std::vector<double>(GetSchedulerParameters().size(),
                                                         std::numeric_limits<double>::quiet_NaN());
};

NS_OBJECT_ENSURE_REGISTERED(TokenBalanceQueueDisc);

TypeId
TokenBalanceQueueDisc::GetTypeId()
{
    const auto get = [](const ObjectBase& disc, std::size_t index) {
        return dynamic_cast<const TokenBalanceQueueDisc&>(disc).m_logic->parameters.at(index);
    };
    const auto set = [](ObjectBase& disc, std::size_t index, double value) {
        Logic& logic = *dynamic_cast<TokenBalanceQueueDisc&>(disc).m_logic;
        logic.parameters.at(index) = value;
        CallRust([&] { logic.scheduler->set_parameter(index, value); });
    };
    static TypeId tid = AddParameters(TypeId("ns3::bioroute::TokenBalanceQueueDisc")
                                          .SetParent<QueueDisc>()
                                          .SetGroupName("Bioroute")
                                          .AddConstructor<TokenBalanceQueueDisc>(),
                                      GetSchedulerParameters(),
                                      {get, set});
    return tid;
}

TokenBalanceQueueDisc::TokenBalanceQueueDisc()
    : QueueDisc(QueueDiscSizePolicy::NO_LIMITS),
      m_logic(std::make_unique<Logic>())
{
}

TokenBalanceQueueDisc::~TokenBalanceQueueDisc() = default;

bool
TokenBalanceQueueDisc::CanServe(Ptr<NetDevice> device)
{
    const auto interface = device->GetObject<NetDeviceQueueInterface>();
    return interface && interface->GetNTxQueues() == 1;
}

Ptr<QueueDisc>
TokenBalanceQueueDisc::Install(Ptr<NetDevice> device)
{
    const auto control = device->GetNode()->GetObject<TrafficControlLayer>();
    NS_ABORT_MSG_UNLESS(control, "bioroute: install the Internet stack before the scheduler");
    NS_ABORT_MSG_UNLESS(CanServe(device),
                        "bioroute: the scheduler needs a device with flow control and one transmit "
                        "queue. A Wi-Fi MAC with QoS has four, and classes of its own.");
    if (control->GetRootQueueDiscOnDevice(device))
    {
        control->DeleteRootQueueDiscOnDevice(device);
    }
    const auto disc = CreateObject<TokenBalanceQueueDisc>();
    control->SetRootQueueDiscOnDevice(device, disc);
    if (const auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        wifi->GetMac()->GetTxop()->GetWifiMacQueue()->SetMaxSize(QueueSize("1p"));
    }
    if (control->IsInitialized())
    {
        control->ScanDevices();
        disc->Initialize();
    }
    return disc;
}

bool
TokenBalanceQueueDisc::DoEnqueue(Ptr<QueueDiscItem> item)
{
    const ffi::QueuedPacket packet = DescribeItem(item, GetNetDeviceQueueInterface());
    const ffi::Admission admission =
        CallRust([&] { return m_logic->scheduler->admit(Now().GetNanoSeconds(), packet); });
    const Ptr<InternalQueue> queue = GetInternalQueue(admission.queue);
    if (queue->GetNPackets() >= m_logic->scheduler->limit())
    {
        DropBeforeEnqueue(item, LIMIT_EXCEEDED_DROP);
        return false;
    }
    const Ptr<QueueDiscItem> queued = admission.is_demoted ? Demote(item) : item;
    queued->SetTimeStamp(Now());
    return queue->Enqueue(queued);
}

Ptr<QueueDiscItem>
TokenBalanceQueueDisc::DoDequeue()
{
    std::array<uint32_t, CLASS_COUNT> lengths{};
    for (std::size_t i = 0; i < CLASS_COUNT; ++i)
    {
        const Ptr<InternalQueue> queue = GetInternalQueue(i);
        const auto isStale = [&] {
            const Time waited = Now() - queue->Peek()->GetTimeStamp();
            return m_logic->scheduler->is_stale(i, waited.GetNanoSeconds());
        };
        while (!queue->IsEmpty() && CallRust(isStale))
        {
            DropAfterDequeue(queue->Dequeue(), STALE_DROP);
        }
        lengths[i] = queue->GetNPackets();
    }
    const std::size_t next = CallRust([&] { return m_logic->scheduler->choose(AsSlice(lengths)); });
    return next < CLASS_COUNT ? GetInternalQueue(next)->Dequeue() : nullptr;
}

bool
TokenBalanceQueueDisc::CheckConfig()
{
    NS_ABORT_MSG_IF(GetNQueueDiscClasses() + GetNPacketFilters() + GetNInternalQueues() > 0,
                    "bioroute: TokenBalanceQueueDisc takes no classes, filters or queues");
    for (std::size_t i = 0; i < CLASS_COUNT; ++i)
    {
        const auto queue = CreateObject<DropTailQueue<QueueDiscItem>>();
        queue->SetMaxSize(QueueSize(QueueSizeUnit::PACKETS, std::numeric_limits<int32_t>::max()));
        AddInternalQueue(queue);
    }
    return true;
}

void
TokenBalanceQueueDisc::InitializeParams()
{
    for (std::size_t i = 0; i < m_logic->parameters.size(); ++i)
    {
        CallRust([&] { m_logic->scheduler->set_parameter(i, m_logic->parameters[i]); });
    }
}

} // namespace ns3::bioroute
