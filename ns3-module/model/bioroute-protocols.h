// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_PROTOCOLS_H
#define BIOROUTE_PROTOCOLS_H

/**
 * \file
 * \ingroup bioroute
 * A class for each protocol, which gives it a TypeId. The manual lists their attributes.
 */

#include "ns3/bioroute-routing-protocol.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * MARAS: routing by attractor selection, after Asvarujanon's thesis.
 */
class Maras : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    Maras();
};

/**
 * \ingroup bioroute
 * The earlier MARAS of Leibnitz, Wakamiya and Murata, with a state vector for each flow.
 */
class Maras2007 : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    Maras2007();
};

/**
 * \ingroup bioroute
 * Attractor selection with overheard distances and local repair. It follows no paper.
 */
class MarasPlus : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    MarasPlus();
};

/**
 * \ingroup bioroute
 * MUDOR, after Sakhaee, Leibnitz, Wakamiya and Murata. The attribute Selection gives its variants.
 */
class Mudor : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    Mudor();
};

/**
 * \ingroup bioroute
 * EARA-QoS, after Liu, Kwiatkowska and Constantinou.
 */
class Eara : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    Eara();

    void NotifyInterfaceUp(uint32_t interface) override;

  private:
    bool m_wantsScheduler{true}; //!< The attribute Scheduler.
};

/**
 * \ingroup bioroute
 * SAHR: swarm adaptive hybrid routing, after Prasad and Srinivas.
 */
class Sahr : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    Sahr();
};

/**
 * \ingroup bioroute
 * AntHocNet, after Di Caro, Ducatelle and Gambardella.
 */
class AntHocNet : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    AntHocNet();
};

/**
 * \ingroup bioroute
 * AODV after RFC 3561. The attributes LocalRepair and IntermediateReplies give its variants.
 */
class Aodv : public RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();
    Aodv();
};

} // namespace ns3::bioroute

#endif // BIOROUTE_PROTOCOLS_H
