// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-fast-phy.h"

#include "ns3/dsss-ppdu.h"
#include "ns3/simulator.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-utils.h"

namespace ns3::bioroute
{

namespace
{

/// A DsssPpdu that remembers its duration, which every receiver asks for and is slow to work out.
class TimedDsssPpdu : public DsssPpdu
{
  public:
    TimedDsssPpdu(const DsssPpdu& ppdu, Time duration)
        : DsssPpdu(ppdu),
          m_duration(duration)
    {
    }

    Time GetTxDuration() const override
    {
        return m_duration;
    }

  private:
    Time m_duration;
};

/// What all receivers of a frame would each work out for themselves.
struct Frame : SimpleRefCount<Frame>
{
    Ptr<const WifiPpdu> ppdu;
    Time duration;
    double widthDb{0}; //!< By how much its width raises the sensitivity threshold.
};

/// A frame arrives at one receiver.
class Arrival : public EventImpl
{
  public:
    Arrival(const Ptr<const Frame>& frame, YansWifiPhy* phy, double powerDbm)
        : m_frame(frame),
          m_phy(phy),
          m_powerDbm(powerDbm)
    {
    }

  private:
    void Notify() override
    {
        const double powerDbm = m_powerDbm + m_phy->GetRxGain();
        compat::TraceSignalArrival(*m_phy, m_frame->ppdu, powerDbm, m_frame->duration);
        if (powerDbm < m_phy->GetRxSensitivity() + m_frame->widthDb)
        {
            return;
        }
        const auto start = [frame = m_frame, phy = m_phy, powerDbm] {
            RxPowerWattPerChannelBand power;
            power[compat::GetYansBand<RxPowerWattPerChannelBand::key_type>()] = DbmToW(powerDbm);
            phy->StartReceivePreamble(frame->ppdu, power, frame->duration);
        };
        compat::DEFERS_RECEPTION ? void(Simulator::ScheduleNow(start)) : start();
    }

    Ptr<const Frame> m_frame;
    YansWifiPhy* m_phy;
    double m_powerDbm;
};

} // namespace

NS_OBJECT_ENSURE_REGISTERED(FastYansWifiPhy);

TypeId
FastYansWifiPhy::GetTypeId()
{
    static TypeId tid = TypeId("ns3::bioroute::FastYansWifiPhy")
                            .SetParent<YansWifiPhy>()
                            .SetGroupName("Bioroute")
                            .AddConstructor<FastYansWifiPhy>();
    return tid;
}

void
FastYansWifiPhy::StartTx(BIOROUTE_START_TX_PARAMETERS)
{
    if (!m_table)
    {
        if (!GetChannel()->GetObject<LinkTable>())
        {
            GetChannel()->AggregateObject(CreateObject<LinkTable>());
        }
        m_table = PeekPointer(GetChannel()->GetObject<LinkTable>());
    }
    const double txPowerDbm = GetTxPowerForTransmission(ppdu) + GetTxGain();
    const auto* links = compat::IS_YANS_KNOWN ? m_table->GetLinks(this, txPowerDbm) : nullptr;
    if (!links)
    {
        YansWifiPhy::StartTx(BIOROUTE_START_TX_ARGUMENTS);
        return;
    }

    const auto frame = Create<Frame>();
    frame->ppdu = ppdu;
    frame->duration = ppdu->GetTxDuration();
    if (const auto* dsss = dynamic_cast<const DsssPpdu*>(PeekPointer(ppdu)))
    {
        frame->ppdu = Create<TimedDsssPpdu>(*dsss, frame->duration);
    }
    frame->widthDb = RatioToDb(compat::GetTxWidth(*ppdu) / 20);
    const uint8_t channelNumber = GetChannelNumber();
    for (const LinkTable::Link& link : *links)
    {
        if (link.phy->GetChannelNumber() == channelNumber)
        {
            EventImpl* arrival = new Arrival(frame, link.phy, link.powerDbm);
            Simulator::ScheduleWithContext(link.node, TimeStep(link.delay), arrival);
        }
    }
}

} // namespace ns3::bioroute
