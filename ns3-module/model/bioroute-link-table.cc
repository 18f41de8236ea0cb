// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-link-table.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <set>
#include <tuple>

namespace ns3::bioroute
{

namespace
{

/// Attributes can change without notice, so the channel is read again this often.
constexpr double CHECK_INTERVAL_S = 1;

/// Longer lists are not kept, so that memory stays in proportion to the nodes.
constexpr std::size_t MAX_CACHED_LINKS = 512;

constexpr double MAX_REACH_M = 1e9;

/// \return whether the model draws no random numbers, and never falls as the distance grows
bool
IsPlain(Ptr<const Object> model)
{
    static const std::set<std::string> known{"ns3::ConstantSpeedPropagationDelayModel",
                                             "ns3::FriisPropagationLossModel",
                                             "ns3::LogDistancePropagationLossModel",
                                             "ns3::RangePropagationLossModel",
                                             "ns3::ThreeLogDistancePropagationLossModel",
                                             "ns3::TwoRayGroundPropagationLossModel"};
    return model && known.count(model->GetInstanceTypeId().GetName()) != 0;
}

template <typename T>
Ptr<T>
GetPointer(Ptr<const Object> object, const std::string& attribute)
{
    PointerValue value;
    object->GetAttribute(attribute, value);
    return value.Get<T>();
}

Ptr<MobilityModel>
MakePlace(double x, double height)
{
    const auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition({x, 0, height});
    return place;
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(LinkTable);

TypeId
LinkTable::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::bioroute::LinkTable").SetParent<Object>().SetGroupName("Bioroute");
    return tid;
}

void
LinkTable::DoDispose()
{
    m_grid.reset();
    m_mobility.clear();
    m_channel = nullptr;
    Object::DoDispose();
}

const std::vector<LinkTable::Link>*
LinkTable::GetLinks(const YansWifiPhy* sender, double txPowerDbm)
{
    if (!m_channel || Now() >= m_nextCheck || m_radios.size() != m_channel->GetNDevices())
    {
        m_isKnown = CheckChannel();
        m_nextCheck = Now() + Seconds(CHECK_INTERVAL_S);
    }
    if (!m_isKnown)
    {
        return nullptr;
    }
    if (m_grid)
    {
        m_grid->Poll();
    }
    if (txPowerDbm > m_gridDbm || (m_grid && m_grid->IsStale()))
    {
        BuildGrid(std::max(txPowerDbm, m_gridDbm));
    }
    if (m_mask && m_mask->GetEpoch() != m_maskEpoch)
    {
        m_maskEpoch = m_mask->GetEpoch();
        ClearCache();
    }

    const uint32_t index = m_indices.at(sender);
    Radio& radio = m_radios[index];
    if (radio.cachedDbm == txPowerDbm)
    {
        return &radio.links;
    }
    ComputeLinks(index, txPowerDbm);
    if (m_grid && m_grid->IsStill() && m_links.size() <= MAX_CACHED_LINKS)
    {
        radio.links = m_links;
        radio.cachedDbm = txPowerDbm;
    }
    return &m_links;
}

bool
LinkTable::CheckChannel()
{
    m_channel = GetObject<YansWifiChannel>();
    bool hasNewRadios = m_radios.size() != m_channel->GetNDevices();
    for (std::size_t i = 0; i < m_radios.size(); ++i)
    {
        hasNewRadios |= m_radios[i].phy && m_radios[i].phy->GetMobility() != m_mobility[i];
    }
    if (hasNewRadios)
    {
        ReadRadios();
    }
    m_loss = GetPointer<PropagationLossModel>(m_channel, "PropagationLossModel");
    m_delay = GetPointer<PropagationDelayModel>(m_channel, "PropagationDelayModel");
    m_mask = nullptr;
    Basis basis{{m_delay}, std::numeric_limits<double>::infinity(), {}};
    bool isKnown = m_loss && IsPlain(m_delay) && m_indices.size() == m_radios.size();
    for (Ptr<PropagationLossModel> loss = m_loss; loss && isKnown; loss = loss->GetNext())
    {
        basis.models.emplace_back(loss);
        if (!IsPlain(loss))
        {
            isKnown = !m_mask && (m_mask = dynamic_cast<MaskLossModel*>(PeekPointer(loss)));
        }
    }
    if (!isKnown)
    {
        m_basis = {};
        return false;
    }

    for (const Radio& radio : m_radios)
    {
        // A channel narrower than 20 MHz lowers the threshold, by at most 13 dB.
        const double narrowing = radio.phy->GetChannelWidth() < 20 ? 13.1 : 0;
        const double floorDbm = radio.phy->GetRxSensitivity() - radio.phy->GetRxGain() - narrowing;
        basis.floorDbm = std::min(basis.floorDbm, floorDbm - 1e-6);
    }
    for (const double distance : {10.0, 100.0, 1000.0, 10000.0})
    {
        const Ptr<MobilityModel> here = MakePlace(0, 1);
        const Ptr<MobilityModel> there = MakePlace(distance, 1);
        basis.samples.push_back(m_loss->CalcRxPower(0, here, there));
        basis.samples.push_back(m_delay->GetDelay(here, there).GetDouble());
    }
    basis.samples.push_back(FindReach(100, 0, 1));
    const auto parts = [](const Basis& b) { return std::tie(b.models, b.floorDbm, b.samples); };
    if (hasNewRadios || parts(basis) != parts(m_basis))
    {
        m_basis = std::move(basis);
        m_gridDbm = -std::numeric_limits<double>::infinity(); // The next frame builds a new grid.
    }
    return true;
}

void
LinkTable::ReadRadios()
{
    m_grid.reset();
    m_radios.clear();
    m_mobility.clear();
    m_indices.clear();
    for (uint32_t i = 0; i < m_channel->GetNDevices(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(m_channel->GetDevice(i));
        auto* phy = device ? PeekPointer(DynamicCast<YansWifiPhy>(device->GetPhy())) : nullptr;
        m_radios.push_back({phy, device ? device->GetNode()->GetId() : 0, {}, std::nullopt});
        m_mobility.push_back(phy ? phy->GetMobility() : nullptr);
        if (m_mobility.back())
        {
            m_indices.emplace(phy, i);
        }
    }
}

double
LinkTable::FindReach(double txPowerDbm, double floorDbm, double height) const
{
    const Ptr<MobilityModel> here = MakePlace(0, height);
    double near = 0;
    double far = MAX_REACH_M;
    while (far - near > 1e-3)
    {
        const double middle = (near + far) / 2;
        const double powerDbm = m_loss->CalcRxPower(txPowerDbm, here, MakePlace(middle, height));
        (powerDbm < floorDbm ? far : near) = middle;
    }
    return far;
}

void
LinkTable::BuildGrid(double txPowerDbm)
{
    ClearCache();
    m_grid.reset();
    m_gridDbm = txPowerDbm;
    if (std::all_of(m_mobility.begin(), m_mobility.end(), &NodeGrid::IsPredictable))
    {
        // The height changes the reach of some models, so it is bounded only on a level field.
        const double height = m_mobility.front()->GetPosition().z;
        const auto isLevel = [height](const auto& m) { return m->GetPosition().z == height; };
        const bool isBounded = std::all_of(m_mobility.begin(), m_mobility.end(), isLevel);
        m_grid.emplace(m_mobility,
                       isBounded ? FindReach(txPowerDbm, m_basis.floorDbm, height) : MAX_REACH_M);
    }
}

void
LinkTable::ClearCache()
{
    for (Radio& radio : m_radios)
    {
        radio.cachedDbm.reset();
    }
}

void
LinkTable::ComputeLinks(uint32_t sender, double txPowerDbm)
{
    if (m_grid)
    {
        m_grid->FindNear(sender, m_near);
    }
    else
    {
        m_near.resize(m_radios.size());
        std::iota(m_near.begin(), m_near.end(), 0);
    }
    // The models would each ask a moving node where it is, and that is slow.
    const Ptr<MobilityModel> here = MakePlace(0, 0);
    const Ptr<MobilityModel> there = MakePlace(0, 0);
    here->SetPosition(m_mobility[sender]->GetPosition());
    m_links.clear();
    for (const uint32_t i : m_near)
    {
        there->SetPosition(m_mobility[i]->GetPosition());
        if (i == sender || (m_mask && m_mask->IsCut(*m_mobility[sender], *m_mobility[i])))
        {
            continue;
        }
        const double powerDbm = m_loss->CalcRxPower(txPowerDbm, here, there);
        if (powerDbm >= m_basis.floorDbm)
        {
            const int64_t delay = m_delay->GetDelay(here, there).GetTimeStep();
            m_links.push_back({m_radios[i].phy, powerDbm, delay, m_radios[i].node, i});
        }
    }
    // This is the order in which the channel's own events would run.
    std::sort(m_links.begin(), m_links.end(), [](const Link& a, const Link& b) {
        return std::tie(a.delay, a.index) < std::tie(b.delay, b.index);
    });
}

} // namespace ns3::bioroute
