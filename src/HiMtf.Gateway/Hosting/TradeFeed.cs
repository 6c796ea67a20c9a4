using System.Globalization;
using System.Text.Json;
using HiMtf.Engine.Control;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Records;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace HiMtf.Gateway.Hosting;

/// <summary>A trade as other systems see it. It names no firm.</summary>
internal sealed record PublicTrade(string Id, string Event, DateTime Time, string Isin, decimal Price, long Quantity);

/// <summary>
/// Copies committed trades from the journal to their own stream. Each message says how far the copy has come, and must
/// follow the one before, so a successor neither skips nor repeats a trade.
/// </summary>
internal sealed class TradeFeed(JetStream nats, VenueStore store, VenueControl control, string idPrefix)
{
    private const string ResumeHeader = "Himtf-Resume";
    private const string ResumeKey = "trades-resume";
    private const int MaxBytesPerTrade = 256;

    private readonly List<string> _isins = [];
    private Progress? _progress;
    private ulong _notedSequence;

    public async Task PublishAsync(CancellationToken stop)
    {
        var progress = _progress ?? await FindProgressAsync(stop);

        // If this fails part of the way, only the stream knows how far it got.
        _progress = null;
        using var walk = new RecordWalk(store.Folder);
        long end = store.Journal.CommittedPosition;
        while (progress.Position < end)
        {
            stop.ThrowIfCancellationRequested();
            var (trades, next) = TradesFrom(walk, progress, end);
            foreach (var chunk in trades.Chunk(nats.MaxMessageBytes / MaxBytesPerTrade))
                progress = await SendAsync(chunk, progress, stop);
            progress = progress with { Position = next };
        }

        _progress = progress;
        await NoteProgressAsync(progress, stop);
    }

    private static (List<(long Position, Execution Buy)> Trades, long Next) TradesFrom(
        RecordWalk walk,
        Progress from,
        long end
    )
    {
        const int EnoughTrades = 1_000;
        List<(long, Execution)> trades = [];
        walk.MoveTo(from.Position);
        while (walk.Position < end && trades.Count < EnoughTrades)
            walk.ReadFrame(Collect);
        return (trades, walk.Position);

        void Collect(in JournalRecord record)
        {
            if (record.Outcome != OutcomeKind.Execution)
                return;
            if (record.Execution is { TradeId: > 0, Side: Side.Buy } buy && buy.ExecId > from.ExecId)
                trades.Add((walk.FramePosition, buy));
        }
    }

    private async Task<Progress> SendAsync(
        (long Position, Execution Buy)[] trades,
        Progress before,
        CancellationToken stop
    )
    {
        // An instrument keeps its index for good, so only the new ones are asked for.
        int known = _isins.Count;
        if (trades.Any(trade => trade.Buy.Instrument >= known))
            _isins.AddRange(await control.QueryAsync((state, _) => IsinsFrom(known, state.Market)).WaitAsync(stop));

        var after = new Progress(before.Sequence + 1, trades[^1].Position, trades[^1].Buy.ExecId);
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(
            trades.Select(trade => Describe(trade.Buy)),
            JsonSerializerOptions.Web
        );

        // Each replica judges this condition too, but by its stored messages, which a restart does not make it forget.
        var condition = new NatsJSPubOpts { ExpectedLastSequence = before.Sequence };
        var headers = new NatsHeaders { [ResumeHeader] = after.Resume };
        var acknowledgement = await nats.AppendAsync(nats.Trades, json, headers, condition, stop);
        await acknowledgement;
        return after;
    }

    private static List<string> IsinsFrom(int first, MarketState market) =>
        [.. market.Registry.Instruments.Skip(first).Select(instrument => instrument.Listing.Isin)];

    private PublicTrade Describe(Execution buy) =>
        new(
            $"{idPrefix}{buy.TradeId}",
            buy.Type == ExecType.Trade ? "trade" : "cancelled",
            DateTime.UnixEpoch.AddTicks(buy.TimeUs * TimeSpan.TicksPerMicrosecond),
            _isins[buy.Instrument],
            buy.LastPrice.Value,
            buy.LastQuantity
        );

    private async Task<Progress> FindProgressAsync(CancellationToken stop)
    {
        var (first, last) = await nats.RangeOfAsync(nats.Trades, stop);
        string? resume = null;
        if (first <= last)
            resume = JetStream.HeaderOf(await JetStream.GetAsync(nats.Trades, last, stop), ResumeHeader);
        else if (last > 0)
            resume = (await nats.Bucket.ReadAsync(ResumeKey, stop)).Value;

        string[] fields = (resume ?? "0 0").Split(' ');
        long position = long.Parse(fields[0], CultureInfo.InvariantCulture);
        long execId = long.Parse(fields[1], CultureInfo.InvariantCulture);
        return new Progress(last, Math.Max(position, NumberedFiles.Segments.PositionsIn(store.Folder)[0]), execId);
    }

    // An operator's age limit or purge can empty the stream, and the last message's header goes with it.
    private async Task NoteProgressAsync(Progress progress, CancellationToken stop)
    {
        if (progress.Sequence == _notedSequence)
            return;
        await nats.Bucket.WriteAsync(ResumeKey, progress.Resume, stop);
        _notedSequence = progress.Sequence;
    }

    private sealed record Progress(ulong Sequence, long Position, long ExecId)
    {
        public string Resume => FormattableString.Invariant($"{Position} {ExecId}");
    }
}
