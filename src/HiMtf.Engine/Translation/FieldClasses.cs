using static HiMtf.Engine.Translation.Tolerance;
using static HiMtf.Engine.Translation.Treatment;

namespace HiMtf.Engine.Translation;

/// <summary>
/// What the venue does with every field of an order, a quote or a cancel. The decoder's refusals and the table in the
/// rules of engagement both come from here. A row that names a field goes before one that names its block.
/// Each row gives a treatment, the MsgType(35) of its messages, the fields, a note and the values accepted.
/// </summary>
internal static class FieldClasses
{
    public const string AllMessages = "DGFqSiZ";

    private const string Orders = "DG";
    private const string Quotes = "Si";
    private const string OrdersAndQuotes = "DGSi";

    public static IReadOnlyList<FieldClass> Fix44 { get; } =
    [
        // Fields that the venue acts on, or keeps.
        new(Obeyed, AllMessages, "Symbol(55) SecurityID(48) SecurityIDSource(22)", "They name the instrument."),
        new(Obeyed, "DGFq", "ClOrdID(11) Side(54)"),
        new(Obeyed, "GF", "OrigClOrdID(41) OrderID(37)", "They name the order."),
        new(Obeyed, "DGF", "PossResend(97)", "With a known ClOrdID, the answer is the order's status."),
        new(Obeyed, Quotes, "PossResend(97)", "One that has been taken before is refused as a duplicate."),
        new(Obeyed, OrdersAndQuotes, "PossDupFlag(43) OrigSendingTime(122)", "One that is too old gets `STALE`."),
        new(
            Obeyed,
            Orders,
            "OrderQty(38) OrdType(40) TimeInForce(59)",
            "Values that the segment does not offer are refused."
        ),
        new(Obeyed, Orders, "Price(44)", Accepts: WithLimitOrder),
        new(
            Obeyed,
            Orders,
            "ExpireDate(432) ExpireTime(126)",
            "One that the validity does not use must be when the order ends anyway."
        ),
        new(Obeyed, "q", "MassCancelRequestType(530)", "1, 6 or 7."),
        new(Obeyed, "q", "TradingSessionID(336)", "A segment narrows the cancel.", Accepts: TradingSession),
        new(Obeyed, "SiZ", "QuoteID(117)"),
        new(Obeyed, Quotes, "BidPx(132) OfferPx(133) BidSize(134) OfferSize(135)"),
        new(
            Obeyed,
            Quotes,
            "QuoteType(537)",
            "2 is the RFE flag. Without the field, a quote is firm.",
            Accepts: OneOf("1", "2")
        ),
        new(Obeyed, Quotes, "ValidUntilTime(62) QuoteSetValidUntilTime(367)", "The quote expires at the earlier."),
        new(Obeyed, "i", "DefBidSize(293) DefOfferSize(294) NoQuoteSets(296) QuoteSetID(302) QuoteEntryID(299)"),
        new(Obeyed, "iZ", "NoQuoteEntries(295)"),
        new(Obeyed, "Z", "QuoteCancelType(298)", "1 or 4."),
        new(Obeyed, OrdersAndQuotes, "Currency(15) SettlCurrency(120)", "Any but the instrument's is refused."),
        new(
            Obeyed,
            OrdersAndQuotes,
            "MinQty(110) MinBidSize(647) MinOfferSize(648)",
            "Over one lot is refused, except with fill or kill."
        ),
        new(Obeyed, OrdersAndQuotes, "SettlDate(64)", "Any but two TARGET days after the trade is refused."),
        new(
            Obeyed,
            AllMessages,
            "OnBehalfOfCompID(115) OnBehalfOfSubID(116) OnBehalfOfLocationID(144) SenderSubID(50) "
                + "SenderLocationID(142)",
            "Answers reverse them. A client in 115 reaches only its own orders."
        ),
        new(
            Recorded,
            AllMessages,
            "Account(1) Parties OrderCapacity(528) OrderRestrictions(529) MifidDetails",
            "A replace keeps those that it does not carry."
        ),
        // Instructions that the venue does not offer. A value that asks for nothing is accepted.
        new(
            Refused,
            Orders,
            "ExecInst(18)",
            "All or none, pegs, post only and the like. H is refused with cancel on disconnect.",
            Accepts: ExecInst
        ),
        new(Refused, Orders, "MaxFloor(111) MaxShow(210)", "The whole order shows.", Accepts: WholeOrder),
        new(Refused, Orders, "StopPx(99) Price2(640)", "Stops and swaps.", Accepts: Zero),
        new(Refused, "DGS", "CashOrderQty(152) OrderPercent(516)", "A quantity is a number of units.", Accepts: Zero),
        new(Refused, Orders, "QtyType(854)", Accepts: Zero),
        new(Refused, "DGS", "PriceType(423)", "A price is for one unit.", Accepts: OneOf("2")),
        new(Refused, Orders, "EffectiveTime(168)", "An order is in force at once.", Accepts: NotInFuture),
        new(Refused, Orders, "TradeDate(75)", Accepts: NotAfterToday),
        new(Refused, "DGSi", "TradingSessionID(336)", Accepts: TradingSession),
        new(Refused, "Z", "TradingSessionID(336)", Accepts: OneOf("1", "hi-cert")),
        new(Refused, "DGqSiZ", "TradingSessionSubID(625)", "An order cannot be kept to one phase."),
        new(
            Refused,
            Orders,
            "PegOffsetValue(211) PegMoveType(835) PegOffsetType(836) PegLimitType(837) PegRoundDirection(838) "
                + "PegScope(840)",
            Accepts: Zero
        ),
        new(
            Refused,
            Orders,
            "DiscretionInst(388) DiscretionOffsetValue(389) DiscretionMoveType(841) DiscretionOffsetType(842)",
            Accepts: Zero
        ),
        new(
            Refused,
            Orders,
            "DiscretionLimitType(843) DiscretionRoundDirection(844) DiscretionScope(846)",
            Accepts: Zero
        ),
        new(Refused, Orders, "TargetStrategy(847) TargetStrategyParameters(848) ParticipationRate(849)", "Algorithms."),
        new(Refused, "DGS", "SettlType(63)", "Trades settle after two days.", Accepts: OneOf("0", "3")),
        new(
            Refused,
            Orders,
            "NoAllocs(78) BookingType(775) BookingUnit(590) DayBookingInst(589) GTBookingInst(427)",
            "Each trade settles by itself, with the member.",
            Accepts: Zero
        ),
        new(Refused, "D", "ProcessCode(81)", Accepts: Zero),
        new(Refused, Orders, "CashMargin(544)", Accepts: OneOf("1")),
        new(Refused, Orders, "LocateReqd(114) ForexReq(121)", Accepts: OneOf("N")),
        new(Refused, "DS", "NoStipulations(232)", Accepts: Zero),
        new(
            Refused,
            "DGS",
            "AgreementDesc(913) AgreementID(914) AgreementDate(915) AgreementCurrency(918) TerminationType(788) "
                + "StartDate(916) EndDate(917) MarginRatio(898)",
            "Financing."
        ),
        new(Refused, "DGS", "DeliveryType(919)", Accepts: Zero),
        new(Refused, "DGS", "Spread(218) Yield(236) BenchmarkPrice(662)", "A price in another form.", Accepts: Zero),
        new(
            Refused,
            Quotes,
            "BidYield(632) OfferYield(634) BidSpotRate(188) OfferSpotRate(190) BidForwardPoints(189) "
                + "OfferForwardPoints(191)",
            "A price in another form.",
            Accepts: Zero
        ),
        new(
            Refused,
            OrdersAndQuotes,
            "OrderQty2(192) BidForwardPoints2(642) OfferForwardPoints2(643) SettlCurrBidFxRate(656) "
                + "SettlCurrOfferFxRate(657)",
            "Foreign exchange.",
            Accepts: Zero
        ),
        new(Refused, OrdersAndQuotes, "SettlDate2(193)"),
        new(Refused, Quotes, "OrdType(40)", Accepts: OneOf("2")),
        new(Refused, Quotes, "NoLegs(555) NoQuoteQualifiers(735)", Accepts: Zero),
        new(Refused, "S", "Side(54)", Accepts: QuotedSide),
        new(Refused, "S", "OrderQty(38)", Accepts: QuotedSize),
        // Fields that ask nothing of the venue.
        new(NoEffect, AllMessages, "Header Trailer", "The session layer deals with them."),
        new(
            NoEffect,
            AllMessages,
            "Instrument NoUnderlyings(711) UnderlyingInstrument",
            "They describe what the ISIN or symbol names. A cancel of everything refuses them."
        ),
        new(
            NoEffect,
            AllMessages,
            "TransactTime(60) Text(58) EncodedTextLen(354) EncodedText(355) AcctIDSource(660) AccountType(581)"
        ),
        new(
            NoEffect,
            "DGFq",
            "SecondaryClOrdID(526) ClOrdLinkID(583) ComplianceID(376) ListID(66) IOIid(23) QuoteID(117) "
                + "AllocID(70) TradeOriginationDate(229)",
            "The member's own references."
        ),
        new(
            NoEffect,
            "GF",
            "OrigOrdModTime(586)",
            "OrigClOrdID(41) guards against a change that the member has not seen."
        ),
        new(
            NoEffect,
            "DGS",
            "HandlInst(21) ExDestination(100) NoTradingSessions(386) SolicitedFlag(377) CustOrderCapacity(582) "
                + "PositionEffect(77) CoveredOrUncovered(203)"
        ),
        new(
            NoEffect,
            "DGS",
            "CommissionData Commission(12) CommType(13) ClearingFeeIndicator(635) CancellationRights(480) "
                + "MoneyLaunderingStatus(481) RegistID(513) Designation(494)",
            "They are between the member and its client."
        ),
        new(NoEffect, "DSi", "PrevClosePx(140) MktBidPx(645) MktOfferPx(646) MidPx(631) MidYield(633)", "Information."),
        new(Recorded, "SiZ", "QuoteReqID(131)", "The answer repeats it."),
        new(Recorded, "i", "QuoteResponseLevel(301)", "The answer repeats it, and comes at every level."),
        new(NoEffect, "SZ", "QuoteResponseLevel(301)", "Every quote message is answered."),
        new(
            NoEffect,
            "Si",
            "QuoteRespID(693) TotNoQuoteEntries(304) LastFragment(893)",
            "Each message stands by itself."
        ),
        new(NoEffect, "FZ", "OrderQtyData FinancingDetails NoLegs(555)", "A cancel takes out all that is left."),
        new(
            NoEffect,
            "DGSiZ",
            "OrderQtyData SpreadOrBenchmarkCurveData YieldData Stipulations PreallocMethod(591) "
                + "SettlCurrFxRateCalc(156) QuoteQualifier(695)",
            "They only qualify a field that is refused."
        ),
        new(
            NoEffect,
            Orders,
            "AllocAccount(79) AllocAcctIDSource(661) AllocSettlCurrency(736) IndividualAllocID(467) "
                + "AllocQty(80) NestedParties",
            "They are within NoAllocs(78)."
        ),
        new(
            NoEffect,
            "SiZ",
            "InstrumentLeg LegStipulations LegBenchmarkCurveData NestedParties LegQty(687) LegSwapType(690) "
                + "LegSettlType(587) LegSettlDate(588) LegPriceType(686) LegBidPx(681) LegOfferPx(684)",
            "They are within NoLegs(555)."
        ),
    ];

    /// <summary>Instructions that FIX 4.4 lacks. They reach the decoder only under unknown_tags=ignore.</summary>
    public static IReadOnlyList<FieldClass> LaterVersions { get; } =
    [
        new(Refused, "DGS", "DisplayQty(1138) InitialDisplayQty(1608) SecondaryDisplayQty(1082)", Accepts: WholeOrder),
        new(Refused, "i", "DisplayQty(1138) InitialDisplayQty(1608) SecondaryDisplayQty(1082)"),
        new(
            Refused,
            OrdersAndQuotes,
            "DisplayWhen(1083) DisplayMethod(1084) DisplayLowQty(1085) DisplayHighQty(1086) "
                + "DisplayMinIncr(1087) RefreshQty(1088)"
        ),
        new(Refused, OrdersAndQuotes, "MatchIncrement(1089)", Accepts: OneAtMost),
        new(
            Refused,
            OrdersAndQuotes,
            "MaxPriceLevels(1090) PriceProtectionScope(1092) NoStrategyParameters(957) "
                + "NoMatchInstructions(1624) NoValueChecks(1868) AuctionType(1803)",
            Accepts: Zero
        ),
        new(Refused, OrdersAndQuotes, "PegPriceType(1094) PeggedRefPrice(1095) PegSecurityID(1097) PegSymbol(1098)"),
        new(
            Refused,
            OrdersAndQuotes,
            "TriggerType(1100) TriggerAction(1101) TriggerPrice(1102) TriggerSymbol(1103) "
                + "TriggerSecurityID(1104) TriggerPriceType(1107) TriggerPriceDirection(1109)"
        ),
        new(
            Refused,
            OrdersAndQuotes,
            "TriggerNewPrice(1110) TriggerOrderType(1111) TriggerNewQty(1112) TriggerTradingSessionID(1113) "
                + "TriggerTradingSessionSubID(1114)"
        ),
        new(
            Refused,
            OrdersAndQuotes,
            "ExposureDuration(1629) ReleaseInstruction(1810) ReleaseQty(1811) MaximumPricePercentage(2676) "
                + "NoTargetPartyIDs(1461)"
        ),
        new(
            Refused,
            OrdersAndQuotes,
            "SelfMatchPreventionID(2362) SelfMatchPreventionInstruction(2964)",
            "The session's `self_trade` decides."
        ),
        new(Refused, Quotes, "PrivateQuote(1171)", Accepts: OneOf("N")),
        new(Refused, "qZ", "NoTargetPartyIDs(1461) MarketSegmentID(1300)", "They would narrow the cancel."),
    ];
}
