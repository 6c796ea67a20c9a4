using System.Globalization;
using System.Text.Json;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace HiMtf.Gateway;

/// <summary>A trade as other systems see it. It names no firm.</summary>
internal sealed record PublicTrade(string Id, string Event, DateTime Time, string Isin, decimal Price, long Quantity);

/// <summary>
/// Copies committed trades from the journal to their own stream. Each message says how far the copy has come, and must
/// follow the one before, so a successor neither skips nor repeats a trade.
/// </summary>
internal sealed class TradeFeed(JetStream nats, VenueStore store, VenueControl control, string idPrefix)
{
    private const string ResumeHeader = "Himtf-Resume";
    private const int MaxBytesPerTrade = 256;

    private readonly List<string> _isins = [];
    private Progress? _progress;

    public async Task PublishAsync(CancellationToken stop)
    {
        var progress = _progress ?? await FindProgressAsync(stop);

        // If this fails part of the way, only the stream knows how far it got.
        _progress = null;
        using var reader = new JournalReader(store.Folder);
        for (long end = store.Journal.CommittedPosition; progress.Position < end;)
        {
            stop.ThrowIfCancellationRequested();
            var (trades, next) = TradesFrom(reader, progress, end);
            foreach (var chunk in trades.Chunk(nats.MaxMessageBytes / MaxBytesPerTrade))
                progress = await SendAsync(chunk, progress, stop);
            progress = progress with { Position = next };
        }

        _progress = progress;
    }

    private static (List<(long Position, Execution Buy)> Trades, long Next) TradesFrom(JournalReader reader, Progress from, long end)
    {
        const int EnoughTrades = 1_000;
        List<(long, Execution)> trades = [];
        long position = from.Position;
        while (position < end && trades.Count < EnoughTrades)
        {
            var frame = reader.Read(position);
            foreach (var record in new RecordCursor(frame.Payload))
            {
                if (record.Outcome == OutcomeKind.Execution && record.As<Execution>() is { TradeId: > 0, Side: Side.Buy } buy && buy.ExecId > from.ExecId)
                    trades.Add((position, buy));
            }

            position = frame.End;
        }

        return (trades, position);
    }

    private async Task<Progress> SendAsync((long Position, Execution Buy)[] trades, Progress before, CancellationToken stop)
    {
        // An instrument keeps its index for good, so only the new ones are asked for.
        int known = _isins.Count;
        if (trades.Any(trade => trade.Buy.Instrument >= known))
            _isins.AddRange(await control.QueryAsync((state, _) => state.Market.Roster.Instruments.Skip(known).Select(instrument => instrument.Listing.Isin).ToList()).WaitAsync(stop));

        var after = new Progress(before.Sequence + 1, trades[^1].Position, trades[^1].Buy.ExecId);
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(trades.Select(trade => Describe(trade.Buy)), JsonSerializerOptions.Web);
        await await nats.AppendAsync(nats.Trades, json, new NatsHeaders { [ResumeHeader] = $"{after.Position} {after.ExecId}" }, new NatsJSPubOpts { ExpectedLastSequence = before.Sequence }, stop);
        return after;
    }

    private PublicTrade Describe(Execution buy) => new(
        $"{idPrefix}{buy.TradeId}", buy.Type == ExecType.Trade ? "trade" : "cancelled", DateTime.UnixEpoch.AddTicks(buy.TimeUs * TimeSpan.TicksPerMicrosecond), _isins[buy.Instrument], buy.LastPrice.Value, buy.LastQuantity);

    private async Task<Progress> FindProgressAsync(CancellationToken stop)
    {
        var (_, last) = await nats.RangeOfAsync(nats.Trades, stop);
        long[] resume = last == 0 ? [0, 0] : Array.ConvertAll(JetStream.HeaderOf(await JetStream.GetAsync(nats.Trades, last, stop), ResumeHeader).Split(' '), text => long.Parse(text, CultureInfo.InvariantCulture));
        return new Progress(last, Math.Max(resume[0], NumberedFiles.Segments.PositionsIn(store.Folder)[0]), resume[1]);
    }

    private sealed record Progress(ulong Sequence, long Position, long ExecId);
}
