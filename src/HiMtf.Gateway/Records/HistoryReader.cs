using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using HiMtf.Engine.Records;
using HiMtf.Journal.Storage;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>
/// The one reader of the journal for exports and searches. It yields <see cref="HistoryEvent"/>s, in order, a batch at
/// a time. The venue may be running.
/// </summary>
internal sealed class HistoryReader : IDisposable
{
    private readonly IFolder _journal;
    private readonly Action<HistoryEvent> _take;
    private readonly RecordTable? _only;
    private readonly ExportFilter _filter;
    private readonly RecordWalk _walk;
    private readonly RecordVisitor _visit;
    private ReadContext _context;
    private OrderRows _orders;
    private InstrumentRows _instruments;
    private IEventSource[] _sources;

    /// <param name="only">The one record that is wanted; or null for all events but messages.</param>
    public HistoryReader(
        IFolder journal,
        Action<HistoryEvent> take,
        RecordTable? only = null,
        ExportFilter? filter = null
    )
    {
        (_journal, _take, _only, _filter) = (journal, take, only, filter ?? new());
        _walk = new RecordWalk(journal);
        _visit = Visit;
        Begin(lastSequence: 0);
    }

    /// <summary>All before this has been read.</summary>
    public long Position => _walk.Position;

    /// <summary>Where the frame that was read last starts.</summary>
    public long FramePosition => _walk.FramePosition;

    /// <summary>The events before this position are known already, and are not yielded.</summary>
    public long SilentUntil { get; set; }

    public long MarketUs => _walk.Stamp.MarketUs;

    /// <summary>Null before the first rulebook.</summary>
    public DateOnly? Day => _context.Market.IsConfigured ? _context.Market.Day.Date : null;

    public Registry Registry => _context.Registry;

    /// <summary>Reads the next batch; or if its segment is missing, goes on to the next that is there.</summary>
    public void Step()
    {
        _context.IsSilent = Position < SilentUntil;
        if (!_walk.TryReadFrame(_visit))
        {
            CrossGap();
            return;
        }

        while (!_walk.IsAtEndOfBatch)
            _walk.ReadFrame(_visit);
        foreach (var source in _sources)
            source.EndBatch();
    }

    /// <summary>All that is needed to go on from here. Only a reader of all events has it.</summary>
    public void Save(Stream stream)
    {
        stream.Put(Position);
        stream.Put(_walk.Stamp);
        foreach (var source in (IEventSource[])[_context, _orders, _instruments])
            source.Save(stream);
    }

    /// <summary>For a reader that has not begun.</summary>
    public void Load(Stream stream)
    {
        _walk.MoveTo(stream.Take<long>());
        _walk.Stamp = stream.Take<Stamp>();
        foreach (var source in (IEventSource[])[_context, _orders, _instruments])
            source.Load(stream);
    }

    /// <summary>Lets go of the segment in hand, so that archiving can free its space.</summary>
    public void Pause() => _walk.Dispose();

    public void Dispose()
    {
        _walk.Dispose();
        _orders.Dispose();
        _context.Dispose();
    }

    [MemberNotNull(nameof(_context), nameof(_orders), nameof(_instruments), nameof(_sources))]
    private void Begin(long lastSequence)
    {
        _context = new ReadContext(_walk, _take) { Filter = _filter };
        _orders = new OrderRows(_context) { Sequence = lastSequence };
        _instruments = new InstrumentRows(_context);
        (RecordTable? Table, IEventSource Source)[] all =
        [
            (RecordTable.Orders, _orders),
            (RecordTable.Trades, new TradeRows(_context)),
            (RecordTable.Otr, new RatioRows(_context)),
            (RecordTable.Audit, new AuditRows(_context)),
            (RecordTable.Events, _instruments),
            (RecordTable.Messages, new MessageRows(_context)),
            (null, new Refusals(_context)),
        ];
        var wanted = all.Where(each => _only is null ? each.Table != RecordTable.Messages : each.Table == _only);
        _sources = [_context, .. wanted.Select(each => each.Source)];
    }

    // One record that makes no sense must not keep all later ones from a regulator.
    private void Visit(in JournalRecord record)
    {
        foreach (var source in _sources)
        {
            try
            {
                source.Visit(record);
            }
            catch (Exception e) when (e is not (OutOfMemoryException or IOException or DbException))
            {
                string text = $"A record in {_walk.Place} could not be written, and is left out: {e.Message}";
                _context.Emit(new Omission(FramePosition, FramePosition, MarketUs, MarketUs, text));
            }
        }
    }

    // What follows a gap has the names of the next snapshot.
    private void CrossGap()
    {
        var (from, fromUs) = (Position, MarketUs);
        long next = NumberedFiles.Segments.PositionsIn(_journal).Find(start => start > from);
        long snapshot = NumberedFiles.Snapshots.PositionsIn(_journal).Find(position => position >= next);
        if (next == 0 || snapshot == 0)
            throw _walk.Missing();

        Dispose();
        Begin(_orders.Sequence);
        _walk.MoveTo(next);
        _context.IsSilent = next <= SilentUntil;
        _context.TakeNamesFromSnapshot(_journal, snapshot);

        var start = new ArchivedStart(_journal, _context);
        start.Restore(next, snapshot, _orders, _instruments);
        _walk.Stamp = _walk.Stamp with { MarketUs = start.FirstUs };
        _context.Emit(Omission.Gap(from, next, fromUs, start.FirstUs));
    }
}
