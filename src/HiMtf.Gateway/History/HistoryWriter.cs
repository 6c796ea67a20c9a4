using HiMtf.Gateway.Records;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.History;

/// <summary>Puts a reader's events into the history's tables. Its caller begins and commits the transactions.</summary>
/// <param name="day">The store's last.</param>
/// <param name="framePosition">That of the event in hand.</param>
internal sealed class HistoryWriter(Database database, DateOnly day, Func<long> framePosition) : IDisposable
{
    private readonly Dictionary<RecordTable, RowBlock> _blocks = [];
    private readonly OrderWriter _orders = new(database);
    private readonly Dictionary<string, (string Name, string Currency)> _namesByIsin = [];
    private int _day = day.DayNumber;

    /// <summary>The size of the exports' rows that wait for <see cref="Flush"/>.</summary>
    public long PendingBytes { get; private set; }

    public void Write(HistoryEvent happened)
    {
        if (happened is RecordRow row)
            AddToBlock(row);
        switch (happened)
        {
            case OrderRow order:
                _orders.Add(order.Event, order.Member, framePosition());
                break;
            case OrderFound found:
                _orders.Add(found.Order, found.Member, frame: null);
                break;
            case StatusTold status:
                _orders.Mention(status.OrderId, framePosition());
                break;
            case TradeRow trade:
                Write(trade);
                break;
            case RefusedRequest refused:
                Write(refused);
                break;
            case InstrumentRow change:
                Write(change);
                break;
            case AuditRow audit:
                Write(audit);
                break;
            case DayBegun begun:
                Begin(begun);
                break;
            case NamesChanged names:
                Write(names.Registry);
                break;
            case Omission(var from, var to, var fromUs, var untilUs, var text):
                database.Write("INSERT INTO omissions VALUES (?1, ?2, ?3, ?4, ?5)", from, to, fromUs, untilUs, text);
                break;
        }
    }

    /// <param name="position">How far the events reach.</param>
    public void Flush(long position)
    {
        _orders.Flush(_day);
        foreach (var (table, block) in _blocks.Where(each => each.Value.Length > 0))
        {
            const string Sql = "INSERT INTO blocks VALUES (NULL, ?1, ?2, ?3, ?4, ?5)";
            database.Write(Sql, table.Name, block.FirstUs, block.LastUs, position, block.TakePacked());
        }

        PendingBytes = 0;
    }

    public void Dispose()
    {
        foreach (var block in _blocks.Values)
            block.Dispose();
    }

    private static int DayOf(long timeUs) => RomeTime.DateOf(timeUs).DayNumber;

    private void AddToBlock(RecordRow row)
    {
        if (!_blocks.TryGetValue(row.Table, out var block))
            _blocks[row.Table] = block = new RowBlock();
        long before = block.Length;
        block.Add(row);
        PendingBytes += block.Length - before;
    }

    private void Begin(DayBegun begun)
    {
        _orders.Flush(_day);
        if (begun.FollowsOn)
            _orders.CarryOver(_day, begun.Date.DayNumber);
        _day = begun.Date.DayNumber;
        database.Write("INSERT OR IGNORE INTO days VALUES (?1)", _day);
    }

    private void Write(TradeRow trade)
    {
        var fill = trade.Fill;
        if (trade.IsCancel)
        {
            database.Write("UPDATE trades SET is_cancelled = 1 WHERE id = ?1", fill.TradeId);
            return;
        }

        database.Write(
            "INSERT OR REPLACE INTO trades VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, 0)",
            fill.TradeId,
            _day,
            fill.TimeUs,
            trade.Listing.Isin,
            (int)fill.Segment,
            fill.LastPrice.Units,
            fill.LastQuantity,
            trade.Buy.Member.Firm,
            trade.Sell.Member.Firm,
            trade.Buy.OrderId,
            trade.Sell.OrderId
        );
    }

    private void Write(RefusedRequest refused)
    {
        _orders.Mention(refused.OrderId, framePosition());
        database.Write(
            "INSERT INTO refusals VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)",
            _day,
            refused.ClOrdId,
            refused.Member.CompId,
            refused.Member.Firm,
            refused.Isin,
            refused.Side,
            refused.Price.Units,
            refused.Quantity,
            refused.Status,
            refused.OrderId,
            refused.TimeUs,
            refused.Reason
        );
    }

    private void Write(InstrumentRow change)
    {
        var after = change.After;
        database.Write(
            "INSERT INTO events VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)",
            DayOf(change.TimeUs),
            change.TimeUs,
            change.Isin,
            change.Event,
            change.Cause,
            Words.Of(after.Phase),
            after.Halt,
            after.Reference.Units,
            after.Limits.Low.Units,
            after.Limits.High.Units
        );
    }

    private void Write(AuditRow audit)
    {
        var entry = audit.Entry;
        string words = $"{entry.Author} {audit.Subjects.Prose} {entry.Reason}".ToUpperInvariant();
        const string Sql = "INSERT INTO audit VALUES (NULL, ?1, ?2, ?3, ?4)";
        database.Write(Sql, DayOf(entry.TimeUs), entry.TimeUs, words, StoredJson.ToUtf8(entry));
    }

    private void Write(Registry registry)
    {
        foreach (var firm in registry.Firms)
            database.Write("INSERT OR IGNORE INTO firms VALUES (?1)", firm.Name);
        foreach (var listing in registry.Instruments.Select(instrument => instrument.Listing))
        {
            if (_namesByIsin.GetValueOrDefault(listing.Isin) == (listing.Name, listing.Currency))
                continue;
            _namesByIsin[listing.Isin] = (listing.Name, listing.Currency);
            database.Write(
                "INSERT OR REPLACE INTO instruments VALUES (?1, ?2, ?3)",
                listing.Isin,
                listing.Name,
                listing.Currency
            );
        }
    }
}
