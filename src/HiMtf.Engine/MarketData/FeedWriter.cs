using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market;
using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>One entry of a snapshot or an increment.</summary>
/// <param name="Action">MDUpdateAction(279).</param>
/// <param name="Type">MDEntryType(269).</param>
/// <param name="Price">Its price.</param>
/// <param name="Quantity">Its quantity; 0 when it is deleted.</param>
/// <param name="Orders">The orders at a level.</param>
/// <param name="TradeId">The id of a trade.</param>
/// <param name="TimeUs">The time of a trade.</param>
internal readonly record struct FeedEntry(
    char Action,
    char Type,
    Price Price,
    long Quantity,
    int Orders = 0,
    long TradeId = 0,
    long TimeUs = 0
)
{
    public const char New = '0',
        Change = '1',
        Delete = '2';
}

/// <summary>Composes market data on the core's thread, and has it numbered and sent. It is never resent.</summary>
internal sealed class FeedWriter(SessionSequencer sessions, VenueState state, MatchingCore core)
{
    /// <summary>With this many, the longest message is well inside one record.</summary>
    public const int MaxSnapshotEntries = 1_002;
    public const int MaxIncrementEntries = 250;

    private const int BytesPerLook = 4;
    private const char TheoreticalPriceFlag = '5'; // OpenCloseSettlFlag(286)

    private readonly byte[] _fields = new byte[JournalRecord.MaxBodyLength - sizeof(MsgType)];
    private readonly byte[] _time = new byte[128];
    private readonly TimestampFormat _times = new();
    private byte[]? _idPrefix;

    public MarketState Market => state.Market;

    public RuleSnapshot Rules => core.Rules;

    /// <summary>The market time of the event in hand.</summary>
    public long NowUs => state.Market.Now.MarketUs;

    /// <summary>
    /// Counts the bytes sent, and their worth in other work, so that a turn can be bounded and charged for.
    /// </summary>
    public long Cost { get; private set; }

    /// <summary>For a subscription to collect its entries in.</summary>
    public List<FeedEntry> Entries { get; } = new(MaxSnapshotEntries);

    /// <summary>For those that it has found, and that must follow others.</summary>
    public List<FeedEntry> LaterEntries { get; } = [];

    private byte[] IdPrefix => _idPrefix ??= Encoding.ASCII.GetBytes(state.Identity!.IdPrefix);

    public FieldWriter Begin(FeedRequest request)
    {
        var fields = new FieldWriter(_fields);
        fields.AddFields(request.Route);
        return fields;
    }

    public void Send(ushort session, MsgType type, scoped in FieldWriter fields)
    {
        sessions.Send(session, type, fields.Written);
        Cost += Math.Max(fields.Written.Length, SessionBudget.BytesPerUnit);
    }

    /// <summary>So many levels, trades or instruments have been read.</summary>
    public void LookAt(long count) => Cost += BytesPerLook * count;

    public void AddTime(ref FieldWriter fields, long timeUs) => fields.Add(Tag.TransactTime, _times, timeUs);

    /// <summary>Sends <see cref="Entries"/> as a snapshot.</summary>
    public void SendSnapshot(ushort session, FeedRequest request, Instrument instrument)
    {
        var fields = Begin(request);
        fields.Add(Tag.MDReqID, request.Id);
        FixFields.AddInstrument(ref fields, instrument.Isin, instrument.Symbol);
        fields.Add(Tag.NoMDEntries, Entries.Count);
        foreach (var entry in Entries)
        {
            fields.Add(Tag.MDEntryType, entry.Type);
            AddDetails(ref fields, entry);
        }

        Send(session, MsgType.MarketDataSnapshot, fields);
        Entries.Clear();
    }

    /// <summary>Sends <see cref="Entries"/> as increments, if there are any.</summary>
    public void SendIncrements(ushort session, FeedRequest request, Instrument instrument)
    {
        for (int first = 0; first < Entries.Count; first += MaxIncrementEntries)
        {
            int count = Math.Min(MaxIncrementEntries, Entries.Count - first);
            var fields = Begin(request);
            fields.Add(Tag.MDReqID, request.Id);
            fields.Add(Tag.NoMDEntries, count);
            for (int i = first; i < first + count; i++)
            {
                var entry = Entries[i];
                fields.Add(Tag.MDUpdateAction, entry.Action);
                fields.Add(Tag.MDEntryType, entry.Type);
                if (entry.TradeId != 0)
                    fields.Add(Tag.MDEntryID, IdPrefix, entry.TradeId);
                FixFields.AddInstrument(ref fields, instrument.Isin, instrument.Symbol);
                AddDetails(ref fields, entry);
            }

            Send(session, MsgType.MarketDataIncrement, fields);
        }

        Entries.Clear();
    }

    // In the order of the standard's group, on which some engines insist.
    private void AddDetails(ref FieldWriter fields, FeedEntry entry)
    {
        fields.AddDecimal(Tag.MDEntryPx, entry.Price.Units);
        if (entry.Quantity > 0)
            fields.Add(Tag.MDEntrySize, entry.Quantity);
        if (entry.TimeUs != 0)
        {
            // The date and the time are cut out of a whole field, 60=YYYYMMDD-HH:MM:SS.sss and its separator.
            var stamp = new FieldWriter(_time);
            AddTime(ref stamp, entry.TimeUs);
            fields.Add(Tag.MDEntryDate, stamp.Written[3..11]);
            fields.Add(Tag.MDEntryTime, stamp.Written[12..^1]);
        }

        if (entry.Type == EntryType.TheoreticalPrice)
            fields.Add(Tag.OpenCloseSettlFlag, TheoreticalPriceFlag);
        if (entry.Orders > 0)
            fields.Add(Tag.NumberOfOrders, entry.Orders);
    }
}
