<?xml version="1.0" encoding="utf-8"?>
<!--
  The venue's FIX 4.4 dictionary, in QuickFIX's format: the messages and fields that it reads and writes.
  A standard session needs only the stock FIX44.xml. A mifid session needs this file, for the MiFID II additions.
  The gateway validates against both together, so any valid FIX 4.4 field is tolerated.
  A field that the venue only repeats to its sender lists no values here.
-->
<fix type="FIX" major="4" minor="4" servicepack="0">
  <header>
    <field name="BeginString" required="Y" />
    <field name="BodyLength" required="Y" />
    <field name="MsgType" required="Y" />
    <field name="SenderCompID" required="Y" />
    <field name="TargetCompID" required="Y" />
    <field name="OnBehalfOfCompID" required="N" />
    <field name="DeliverToCompID" required="N" />
    <field name="MsgSeqNum" required="Y" />
    <field name="SenderSubID" required="N" />
    <field name="SenderLocationID" required="N" />
    <field name="TargetSubID" required="N" />
    <field name="TargetLocationID" required="N" />
    <field name="OnBehalfOfSubID" required="N" />
    <field name="OnBehalfOfLocationID" required="N" />
    <field name="DeliverToSubID" required="N" />
    <field name="DeliverToLocationID" required="N" />
    <field name="PossDupFlag" required="N" />
    <field name="PossResend" required="N" />
    <field name="SendingTime" required="Y" />
    <field name="OrigSendingTime" required="N" />
  </header>
  <trailer>
    <field name="CheckSum" required="Y" />
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N" />
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y" />
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y" />
      <field name="EndSeqNo" required="Y" />
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y" />
      <field name="RefTagID" required="N" />
      <field name="RefMsgType" required="N" />
      <field name="SessionRejectReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N" />
      <field name="NewSeqNo" required="Y" />
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N" />
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y" />
      <field name="HeartBtInt" required="Y" />
      <field name="RawDataLength" required="N" />
      <field name="RawData" required="N" />
      <field name="ResetSeqNumFlag" required="N" />
      <field name="NextExpectedMsgSeqNum" required="N" />
      <field name="Username" required="N" />
      <field name="Password" required="N" />
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <component name="Parties" required="N" />
      <field name="Account" required="N" />
      <field name="HandlInst" required="N" />
      <component name="Instrument" required="Y" />
      <field name="Side" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="N" />
      <field name="Currency" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <component name="MifidDetails" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="OrigClOrdID" required="N" />
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Account" required="N" />
      <component name="Parties" required="N" />
      <component name="Instrument" required="Y" />
      <field name="Side" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="OrderQty" required="N" />
      <component name="MifidDetails" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="OrderID" required="N" />
      <component name="Parties" required="N" />
      <field name="OrigClOrdID" required="N" />
      <field name="ClOrdID" required="Y" />
      <field name="Account" required="N" />
      <field name="HandlInst" required="N" />
      <component name="Instrument" required="Y" />
      <field name="Side" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="N" />
      <field name="Currency" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <component name="MifidDetails" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderStatusRequest" msgtype="H" msgcat="app">
      <field name="OrderID" required="N" />
      <field name="ClOrdID" required="Y" />
      <component name="Parties" required="N" />
      <field name="OrdStatusReqID" required="N" />
      <component name="Instrument" required="Y" />
      <field name="Side" required="Y" />
      <component name="MifidDetails" required="N" />
    </message>
    <message name="OrderMassCancelRequest" msgtype="q" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="MassCancelRequestType" required="Y" />
      <field name="TradingSessionID" required="N" />
      <component name="Instrument" required="N" />
      <field name="Side" required="N" />
      <field name="TransactTime" required="Y" />
      <component name="Parties" required="N" />
      <component name="MifidDetails" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderMassStatusRequest" msgtype="AF" msgcat="app">
      <field name="MassStatusReqID" required="Y" />
      <field name="MassStatusReqType" required="Y" />
      <component name="Parties" required="N" />
      <field name="Account" required="N" />
      <field name="TradingSessionID" required="N" />
      <component name="Instrument" required="N" />
      <field name="Side" required="N" />
      <component name="MifidDetails" required="N" />
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="SecondaryExecID" required="N" />
      <field name="ClOrdID" required="N" />
      <field name="OrigClOrdID" required="N" />
      <field name="OrdStatusReqID" required="N" />
      <field name="MassStatusReqID" required="N" />
      <field name="TotNumReports" required="N" />
      <field name="LastRptRequested" required="N" />
      <component name="Parties" required="N" />
      <field name="ExecID" required="Y" />
      <field name="ExecRefID" required="N" />
      <field name="ExecType" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="OrdRejReason" required="N" />
      <field name="Account" required="N" />
      <component name="Instrument" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExpireTime" required="N" />
      <component name="MifidDetails" required="N" />
      <field name="LastQty" required="N" />
      <field name="LastPx" required="N" />
      <field name="LastMkt" required="N" />
      <field name="LeavesQty" required="Y" />
      <field name="CumQty" required="Y" />
      <field name="AvgPx" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
      <field name="LastLiquidityInd" required="N" />
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="CxlRejResponseTo" required="Y" />
      <field name="CxlRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderMassCancelReport" msgtype="r" msgcat="app">
      <field name="ClOrdID" required="N" />
      <field name="OrderID" required="Y" />
      <field name="MassCancelRequestType" required="Y" />
      <field name="MassCancelResponse" required="Y" />
      <field name="MassCancelRejectReason" required="N" />
      <field name="TotalAffectedOrders" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N" />
      <field name="RefMsgType" required="Y" />
      <field name="BusinessRejectRefID" required="N" />
      <field name="BusinessRejectReason" required="Y" />
      <field name="Text" required="N" />
    </message>
    <message name="Quote" msgtype="S" msgcat="app">
      <field name="QuoteReqID" required="N" />
      <field name="QuoteID" required="Y" />
      <field name="QuoteType" required="N" />
      <component name="Parties" required="N" />
      <component name="Instrument" required="Y" />
      <field name="Account" required="N" />
      <component name="QuotePrices" required="N" />
      <field name="TransactTime" required="N" />
      <component name="MifidDetails" required="N" />
    </message>
    <message name="MassQuote" msgtype="i" msgcat="app">
      <field name="QuoteReqID" required="N" />
      <field name="QuoteID" required="Y" />
      <field name="QuoteType" required="N" />
      <component name="Parties" required="N" />
      <field name="Account" required="N" />
      <field name="DefBidSize" required="N" />
      <field name="DefOfferSize" required="N" />
      <group name="NoQuoteSets" required="Y">
        <field name="QuoteSetID" required="Y" />
        <field name="TotNoQuoteEntries" required="Y" />
        <field name="LastFragment" required="N" />
        <group name="NoQuoteEntries" required="Y">
          <field name="QuoteEntryID" required="Y" />
          <component name="Instrument" required="N" />
          <component name="QuotePrices" required="N" />
        </group>
      </group>
      <component name="MifidDetails" required="N" />
    </message>
    <message name="QuoteCancel" msgtype="Z" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="QuoteCancelType" required="Y" />
      <component name="Parties" required="N" />
      <group name="NoQuoteEntries" required="N">
        <component name="Instrument" required="N" />
      </group>
      <component name="MifidDetails" required="N" />
    </message>
    <message name="QuoteStatusReport" msgtype="AI" msgcat="app">
      <field name="QuoteReqID" required="N" />
      <field name="QuoteID" required="Y" />
      <field name="QuoteType" required="N" />
      <component name="Instrument" required="Y" />
      <component name="QuotePrices" required="N" />
      <field name="TransactTime" required="N" />
      <field name="QuoteStatus" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="MassQuoteAcknowledgement" msgtype="b" msgcat="app">
      <field name="QuoteReqID" required="N" />
      <field name="QuoteID" required="N" />
      <field name="QuoteStatus" required="Y" />
      <field name="QuoteRejectReason" required="N" />
      <field name="QuoteResponseLevel" required="N" />
      <field name="Text" required="N" />
      <group name="NoQuoteSets" required="N">
        <field name="QuoteSetID" required="N" />
        <field name="UnderlyingSymbol" required="N" />
        <field name="TotNoQuoteEntries" required="N" />
        <group name="NoQuoteEntries" required="N">
          <field name="QuoteEntryID" required="N" />
          <component name="Instrument" required="N" />
          <field name="QuoteEntryRejectReason" required="N" />
        </group>
      </group>
    </message>
    <message name="QuoteRequest" msgtype="R" msgcat="app">
      <field name="QuoteReqID" required="Y" />
      <group name="NoRelatedSym" required="Y">
        <component name="Instrument" required="Y" />
        <field name="ExpireTime" required="N" />
      </group>
    </message>
    <message name="News" msgtype="B" msgcat="app">
      <field name="Headline" required="Y" />
      <group name="NoRelatedSym" required="N">
        <component name="Instrument" required="N" />
      </group>
      <group name="LinesOfText" required="N">
        <field name="Text" required="Y" />
      </group>
    </message>
    <message name="MarketDataRequest" msgtype="V" msgcat="app">
      <field name="MDReqID" required="Y" />
      <field name="SubscriptionRequestType" required="Y" />
      <field name="MarketDepth" required="Y" />
      <field name="MDUpdateType" required="N" />
      <field name="AggregatedBook" required="N" />
      <group name="NoMDEntryTypes" required="Y">
        <field name="MDEntryType" required="Y" />
      </group>
      <group name="NoRelatedSym" required="Y">
        <component name="Instrument" required="Y" />
      </group>
    </message>
    <message name="MarketDataSnapshotFullRefresh" msgtype="W" msgcat="app">
      <field name="MDReqID" required="N" />
      <component name="Instrument" required="Y" />
      <group name="NoMDEntries" required="Y">
        <field name="MDEntryType" required="Y" />
        <field name="MDEntryPx" required="N" />
        <field name="MDEntrySize" required="N" />
        <field name="MDEntryDate" required="N" />
        <field name="MDEntryTime" required="N" />
        <field name="OpenCloseSettlFlag" required="N" />
        <field name="NumberOfOrders" required="N" />
      </group>
    </message>
    <message name="MarketDataIncrementalRefresh" msgtype="X" msgcat="app">
      <field name="MDReqID" required="N" />
      <group name="NoMDEntries" required="Y">
        <field name="MDUpdateAction" required="Y" />
        <field name="MDEntryType" required="N" />
        <field name="MDEntryID" required="N" />
        <component name="Instrument" required="N" />
        <field name="MDEntryPx" required="N" />
        <field name="MDEntrySize" required="N" />
        <field name="MDEntryDate" required="N" />
        <field name="MDEntryTime" required="N" />
        <field name="OpenCloseSettlFlag" required="N" />
        <field name="NumberOfOrders" required="N" />
      </group>
    </message>
    <message name="MarketDataRequestReject" msgtype="Y" msgcat="app">
      <field name="MDReqID" required="Y" />
      <field name="MDReqRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="SecurityListRequest" msgtype="x" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityListRequestType" required="Y" />
      <component name="Instrument" required="N" />
      <field name="TradingSessionID" required="N" />
      <field name="SubscriptionRequestType" required="N" />
    </message>
    <message name="SecurityList" msgtype="y" msgcat="app">
      <field name="SecurityReqID" required="Y" />
      <field name="SecurityResponseID" required="Y" />
      <field name="SecurityRequestResult" required="Y" />
      <field name="TotNoRelatedSym" required="N" />
      <field name="LastFragment" required="N" />
      <group name="NoRelatedSym" required="N">
        <component name="Instrument" required="N" />
        <field name="SecurityExchange" required="N" />
        <field name="SecurityDesc" required="N" />
        <group name="NoInstrAttrib" required="N">
          <field name="InstrAttribType" required="N" />
          <field name="InstrAttribValue" required="N" />
        </group>
        <field name="Currency" required="N" />
        <field name="RoundLot" required="N" />
        <field name="TradingSessionID" required="N" />
      </group>
    </message>
    <message name="SecurityStatusRequest" msgtype="e" msgcat="app">
      <field name="SecurityStatusReqID" required="Y" />
      <component name="Instrument" required="Y" />
      <field name="SubscriptionRequestType" required="Y" />
    </message>
    <message name="SecurityStatus" msgtype="f" msgcat="app">
      <field name="SecurityStatusReqID" required="N" />
      <component name="Instrument" required="Y" />
      <field name="TradingSessionID" required="N" />
      <field name="UnsolicitedIndicator" required="N" />
      <field name="SecurityTradingStatus" required="N" />
      <field name="HighPx" required="N" />
      <field name="LowPx" required="N" />
      <field name="LastPx" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="TradingSessionStatusRequest" msgtype="g" msgcat="app">
      <field name="TradSesReqID" required="Y" />
      <field name="TradingSessionID" required="N" />
      <field name="SubscriptionRequestType" required="Y" />
    </message>
    <message name="TradingSessionStatus" msgtype="h" msgcat="app">
      <field name="TradSesReqID" required="N" />
      <field name="TradingSessionID" required="Y" />
      <field name="UnsolicitedIndicator" required="N" />
      <field name="TradSesStatus" required="Y" />
      <field name="TradSesStatusRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
  </messages>
  <components>
    <component name="Instrument">
      <field name="Symbol" required="N" />
      <field name="SecurityID" required="N" />
      <field name="SecurityIDSource" required="N" />
    </component>
    <component name="Parties">
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
        <field name="PartyRoleQualifier" required="N" />
        <group name="NoPartySubIDs" required="N">
          <field name="PartySubID" required="N" />
          <field name="PartySubIDType" required="N" />
        </group>
      </group>
    </component>
    <component name="MifidDetails">
      <field name="OrderCapacity" required="N" />
      <field name="OrderRestrictions" required="N" />
      <field name="OrderOrigination" required="N" />
      <group name="NoOrderAttributes" required="N">
        <field name="OrderAttributeType" required="N" />
        <field name="OrderAttributeValue" required="N" />
      </group>
    </component>
    <component name="QuotePrices">
      <field name="BidPx" required="N" />
      <field name="OfferPx" required="N" />
      <field name="BidSize" required="N" />
      <field name="OfferSize" required="N" />
      <field name="ValidUntilTime" required="N" />
    </component>
  </components>
  <fields>
    <field number="1" name="Account" type="STRING" />
    <field number="6" name="AvgPx" type="PRICE" />
    <field number="7" name="BeginSeqNo" type="SEQNUM" />
    <field number="8" name="BeginString" type="STRING" />
    <field number="9" name="BodyLength" type="LENGTH" />
    <field number="10" name="CheckSum" type="STRING" />
    <field number="11" name="ClOrdID" type="STRING" />
    <field number="14" name="CumQty" type="QTY" />
    <field number="15" name="Currency" type="CURRENCY" />
    <field number="16" name="EndSeqNo" type="SEQNUM" />
    <field number="17" name="ExecID" type="STRING" />
    <field number="19" name="ExecRefID" type="STRING" />
    <field number="21" name="HandlInst" type="CHAR" />
    <field number="22" name="SecurityIDSource" type="STRING">
      <value enum="4" description="ISIN" />
    </field>
    <field number="30" name="LastMkt" type="EXCHANGE" />
    <field number="31" name="LastPx" type="PRICE" />
    <field number="32" name="LastQty" type="QTY" />
    <field number="33" name="LinesOfText" type="NUMINGROUP" />
    <field number="34" name="MsgSeqNum" type="SEQNUM" />
    <field number="35" name="MsgType" type="STRING" />
    <field number="36" name="NewSeqNo" type="SEQNUM" />
    <field number="37" name="OrderID" type="STRING" />
    <field number="38" name="OrderQty" type="QTY" />
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIALLY_FILLED" />
      <value enum="2" description="FILLED" />
      <value enum="4" description="CANCELLED" />
      <value enum="8" description="REJECTED" />
      <value enum="C" description="EXPIRED" />
    </field>
    <field number="40" name="OrdType" type="CHAR" />
    <field number="41" name="OrigClOrdID" type="STRING" />
    <field number="43" name="PossDupFlag" type="BOOLEAN" />
    <field number="44" name="Price" type="PRICE" />
    <field number="45" name="RefSeqNum" type="SEQNUM" />
    <field number="48" name="SecurityID" type="STRING" />
    <field number="49" name="SenderCompID" type="STRING" />
    <field number="50" name="SenderSubID" type="STRING" />
    <field number="52" name="SendingTime" type="UTCTIMESTAMP" />
    <field number="54" name="Side" type="CHAR" />
    <field number="55" name="Symbol" type="STRING" />
    <field number="56" name="TargetCompID" type="STRING" />
    <field number="57" name="TargetSubID" type="STRING" />
    <field number="58" name="Text" type="STRING" />
    <field number="59" name="TimeInForce" type="CHAR" />
    <field number="60" name="TransactTime" type="UTCTIMESTAMP" />
    <field number="62" name="ValidUntilTime" type="UTCTIMESTAMP" />
    <field number="95" name="RawDataLength" type="LENGTH" />
    <field number="96" name="RawData" type="DATA" />
    <field number="97" name="PossResend" type="BOOLEAN" />
    <field number="98" name="EncryptMethod" type="INT" />
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE" />
      <value enum="1" description="UNKNOWN_ORDER" />
      <value enum="2" description="VENUE_RULE" />
      <value enum="6" description="DUPLICATE_CLORDID" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="NOT_PERMITTED" />
      <value enum="1" description="UNKNOWN_INSTRUMENT" />
      <value enum="2" description="CLOSED_OR_HALTED" />
      <value enum="3" description="OVER_A_LIMIT" />
      <value enum="5" description="UNKNOWN_ORDER" />
      <value enum="6" description="DUPLICATE_ORDER" />
      <value enum="8" description="STALE" />
      <value enum="11" description="TYPE_OR_VALIDITY" />
      <value enum="13" description="LOT" />
      <value enum="99" description="OTHER" />
    </field>
    <field number="107" name="SecurityDesc" type="STRING" />
    <field number="108" name="HeartBtInt" type="INT" />
    <field number="112" name="TestReqID" type="STRING" />
    <field number="115" name="OnBehalfOfCompID" type="STRING" />
    <field number="116" name="OnBehalfOfSubID" type="STRING" />
    <field number="117" name="QuoteID" type="STRING" />
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP" />
    <field number="123" name="GapFillFlag" type="BOOLEAN" />
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP" />
    <field number="128" name="DeliverToCompID" type="STRING" />
    <field number="129" name="DeliverToSubID" type="STRING" />
    <field number="131" name="QuoteReqID" type="STRING" />
    <field number="132" name="BidPx" type="PRICE" />
    <field number="133" name="OfferPx" type="PRICE" />
    <field number="134" name="BidSize" type="QTY" />
    <field number="135" name="OfferSize" type="QTY" />
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN" />
    <field number="142" name="SenderLocationID" type="STRING" />
    <field number="143" name="TargetLocationID" type="STRING" />
    <field number="144" name="OnBehalfOfLocationID" type="STRING" />
    <field number="145" name="DeliverToLocationID" type="STRING" />
    <field number="146" name="NoRelatedSym" type="NUMINGROUP" />
    <field number="148" name="Headline" type="STRING" />
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="4" description="CANCELLED" />
      <value enum="5" description="REPLACED" />
      <value enum="8" description="REJECTED" />
      <value enum="C" description="EXPIRED" />
      <value enum="F" description="TRADE" />
      <value enum="H" description="TRADE_CANCELLED" />
      <value enum="I" description="STATUS" />
    </field>
    <field number="151" name="LeavesQty" type="QTY" />
    <field number="207" name="SecurityExchange" type="EXCHANGE" />
    <field number="262" name="MDReqID" type="STRING" />
    <field number="263" name="SubscriptionRequestType" type="CHAR">
      <value enum="0" description="SNAPSHOT" />
      <value enum="1" description="SUBSCRIBE" />
      <value enum="2" description="UNSUBSCRIBE" />
    </field>
    <field number="264" name="MarketDepth" type="INT" />
    <field number="265" name="MDUpdateType" type="INT" />
    <field number="266" name="AggregatedBook" type="BOOLEAN" />
    <field number="267" name="NoMDEntryTypes" type="NUMINGROUP" />
    <field number="268" name="NoMDEntries" type="NUMINGROUP" />
    <field number="269" name="MDEntryType" type="CHAR" />
    <field number="270" name="MDEntryPx" type="PRICE" />
    <field number="271" name="MDEntrySize" type="QTY" />
    <field number="272" name="MDEntryDate" type="UTCDATEONLY" />
    <field number="273" name="MDEntryTime" type="UTCTIMEONLY" />
    <field number="278" name="MDEntryID" type="STRING" />
    <field number="279" name="MDUpdateAction" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="CHANGE" />
      <value enum="2" description="DELETE" />
    </field>
    <field number="281" name="MDReqRejReason" type="CHAR" />
    <field number="286" name="OpenCloseSettlFlag" type="MULTIPLEVALUESTRING" />
    <field number="293" name="DefBidSize" type="QTY" />
    <field number="294" name="DefOfferSize" type="QTY" />
    <field number="295" name="NoQuoteEntries" type="NUMINGROUP" />
    <field number="296" name="NoQuoteSets" type="NUMINGROUP" />
    <field number="297" name="QuoteStatus" type="INT">
      <value enum="0" description="ACCEPTED" />
      <value enum="1" description="CANCELLED_FOR_INSTRUMENT" />
      <value enum="4" description="CANCELLED_ALL" />
      <value enum="5" description="REJECTED" />
      <value enum="6" description="REMOVED_BY_THE_VENUE" />
      <value enum="7" description="EXPIRED" />
      <value enum="9" description="NOT_FOUND" />
    </field>
    <field number="298" name="QuoteCancelType" type="INT" />
    <field number="299" name="QuoteEntryID" type="STRING" />
    <field number="300" name="QuoteRejectReason" type="INT" />
    <field number="301" name="QuoteResponseLevel" type="INT" />
    <field number="302" name="QuoteSetID" type="STRING" />
    <field number="304" name="TotNoQuoteEntries" type="INT" />
    <field number="311" name="UnderlyingSymbol" type="STRING" />
    <field number="320" name="SecurityReqID" type="STRING" />
    <field number="322" name="SecurityResponseID" type="STRING" />
    <field number="324" name="SecurityStatusReqID" type="STRING" />
    <field number="325" name="UnsolicitedIndicator" type="BOOLEAN" />
    <field number="326" name="SecurityTradingStatus" type="INT">
      <value enum="2" description="HALTED" />
      <value enum="17" description="TRADING" />
      <value enum="18" description="CLOSED" />
      <value enum="20" description="UNKNOWN_INSTRUMENT" />
      <value enum="21" description="ORDER_ENTRY_OR_PRE_TRADING" />
      <value enum="22" description="AUCTION" />
    </field>
    <field number="332" name="HighPx" type="PRICE" />
    <field number="333" name="LowPx" type="PRICE" />
    <field number="335" name="TradSesReqID" type="STRING" />
    <field number="336" name="TradingSessionID" type="STRING" />
    <field number="340" name="TradSesStatus" type="INT">
      <value enum="1" description="HALTED" />
      <value enum="2" description="OPEN" />
      <value enum="3" description="CLOSED" />
      <value enum="4" description="PRE_OPEN" />
      <value enum="5" description="AUCTION" />
      <value enum="6" description="REQUEST_REJECTED" />
    </field>
    <field number="346" name="NumberOfOrders" type="INT" />
    <field number="368" name="QuoteEntryRejectReason" type="INT" />
    <field number="371" name="RefTagID" type="INT" />
    <field number="372" name="RefMsgType" type="STRING" />
    <field number="373" name="SessionRejectReason" type="INT" />
    <field number="379" name="BusinessRejectRefID" type="STRING" />
    <field number="380" name="BusinessRejectReason" type="INT" />
    <field number="393" name="TotNoRelatedSym" type="INT" />
    <field number="432" name="ExpireDate" type="LOCALMKTDATE" />
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL" />
      <value enum="2" description="REPLACE" />
    </field>
    <field number="447" name="PartyIDSource" type="CHAR">
      <value enum="B" description="BIC" />
      <value enum="C" description="MARKET_PARTICIPANT" />
      <value enum="D" description="PROPRIETARY" />
      <value enum="G" description="MIC" />
      <value enum="N" description="LEI" />
      <value enum="P" description="SHORT_CODE" />
    </field>
    <field number="448" name="PartyID" type="STRING" />
    <field number="452" name="PartyRole" type="INT">
      <value enum="1" description="EXECUTING_FIRM" />
      <value enum="3" description="CLIENT" />
      <value enum="4" description="CLEARING_FIRM" />
      <value enum="7" description="ENTERING_FIRM" />
      <value enum="11" description="ORDER_ORIGINATION_TRADER" />
      <value enum="12" description="EXECUTING_TRADER" />
      <value enum="36" description="ENTERING_TRADER" />
      <value enum="122" description="INVESTMENT_DECISION_MAKER" />
    </field>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP" />
    <field number="523" name="PartySubID" type="STRING" />
    <field number="527" name="SecondaryExecID" type="STRING" />
    <field number="528" name="OrderCapacity" type="CHAR" />
    <field number="529" name="OrderRestrictions" type="MULTIPLEVALUESTRING" />
    <field number="530" name="MassCancelRequestType" type="CHAR" />
    <field number="531" name="MassCancelResponse" type="CHAR" />
    <field number="532" name="MassCancelRejectReason" type="CHAR" />
    <field number="533" name="TotalAffectedOrders" type="INT" />
    <field number="537" name="QuoteType" type="INT">
      <value enum="0" description="INDICATIVE" />
      <value enum="1" description="TRADEABLE" />
      <value enum="2" description="REQUEST_FOR_EXECUTION" />
      <value enum="3" description="COUNTER" />
    </field>
    <field number="553" name="Username" type="STRING" />
    <field number="554" name="Password" type="STRING" />
    <field number="559" name="SecurityListRequestType" type="INT" />
    <field number="560" name="SecurityRequestResult" type="INT" />
    <field number="561" name="RoundLot" type="QTY" />
    <field number="567" name="TradSesStatusRejReason" type="INT" />
    <field number="584" name="MassStatusReqID" type="STRING" />
    <field number="585" name="MassStatusReqType" type="INT" />
    <field number="789" name="NextExpectedMsgSeqNum" type="SEQNUM" />
    <field number="790" name="OrdStatusReqID" type="STRING" />
    <field number="802" name="NoPartySubIDs" type="NUMINGROUP" />
    <field number="803" name="PartySubIDType" type="INT" />
    <field number="851" name="LastLiquidityInd" type="INT">
      <value enum="1" description="ADDED" />
      <value enum="2" description="REMOVED" />
    </field>
    <field number="870" name="NoInstrAttrib" type="NUMINGROUP" />
    <field number="871" name="InstrAttribType" type="INT" />
    <field number="872" name="InstrAttribValue" type="STRING" />
    <field number="893" name="LastFragment" type="BOOLEAN" />
    <field number="911" name="TotNumReports" type="INT" />
    <field number="912" name="LastRptRequested" type="BOOLEAN" />
    <field number="1724" name="OrderOrigination" type="INT" />
    <field number="2376" name="PartyRoleQualifier" type="INT" />
    <field number="2593" name="NoOrderAttributes" type="NUMINGROUP" />
    <field number="2594" name="OrderAttributeType" type="INT" />
    <field number="2595" name="OrderAttributeValue" type="STRING" />
  </fields>
</fix>
