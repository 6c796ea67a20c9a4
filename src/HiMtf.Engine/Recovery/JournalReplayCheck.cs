using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Journal.Storage;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>
/// Decides the frames of a journal again, from their inputs alone, and compares each outcome byte for byte.
/// </summary>
internal sealed class JournalReplayCheck : IOutcomeSink
{
    private readonly VenueState _state;
    private readonly MatchingCore _core;
    private readonly PreTradeChecks _checks = new();
    private readonly FixParser _parser = new(FixDictionary.Venue);
    private readonly RecordJoiner _joiner = new();
    private readonly Queue<(OutcomeKind Kind, byte[] Body)> _decided = [];
    private readonly Queue<Request> _undecided = [];
    private RequestDecoder _decoder;
    private bool _knowsRates;
    private Moment? _now;
    private byte[] _text = [];

    public JournalReplayCheck(VenueState state)
    {
        _state = state;
        _core = new MatchingCore(state.Market, this, Attribution.Merge);
        _decoder = new RequestDecoder(state.Identity?.IdPrefix ?? "");
    }

    public long Requests { get; private set; }

    public long Outcomes { get; private set; }

    void IOutcomeSink.Record(in ExecutionRecord report) => _decided.Enqueue((OutcomeKind.Execution, report.ToBytes()));

    void IOutcomeSink.Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) =>
        _decided.Enqueue((kind, outcome.ToArray()));

    void IOutcomeSink.Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }

    private static RejectCode CodeOf(OutcomeKind kind, ReadOnlySpan<byte> body) =>
        kind switch
        {
            OutcomeKind.Execution => ExecutionRecord.FromBytes(body).Execution.Code,
            OutcomeKind.Refusal => new RefusalRecord(body).Refusal.Code,
            OutcomeKind.Quote => new QuoteRecord(body).Quote.Code,
            _ => RejectCode.None,
        };

    private static string Describe(OutcomeKind kind, ReadOnlySpan<byte> body)
    {
        if (kind != OutcomeKind.Execution)
            return $"{kind}";
        var record = ExecutionRecord.FromBytes(body);
        var execution = record.Execution;
        string id = Encoding.Latin1.GetString(record.Id);
        return $"{execution.Type} of {id} ({execution.Code.Name()}, ExecID {execution.ExecId})";
    }

    private static bool IsInput(RecordKind kind) =>
        kind switch
        {
            RecordKind.Received or RecordKind.Commanded or RecordKind.Stepped => true,
            RecordKind.MarketStepped or RecordKind.SessionChanged or RecordKind.Started => true,
            _ => false,
        };

    // The packed bytes of a rulebook depend on the compressor, and its content was an input anyway.
    private static bool AreEqual(OutcomeKind kind, ReadOnlySpan<byte> decided, ReadOnlySpan<byte> recorded) =>
        kind switch
        {
            OutcomeKind.RulebookAdopted => AreEqualRulebooks(decided[sizeof(int)..], recorded[sizeof(int)..]),
            OutcomeKind.RulebookDeferred => AreEqualRulebooks(decided, recorded),
            _ => decided.SequenceEqual(recorded),
        };

    private static bool AreEqualRulebooks(ReadOnlySpan<byte> decided, ReadOnlySpan<byte> recorded) =>
        decided.SequenceEqual(recorded)
        || StoredJson.AreEqual(StoredJson.Unpack<Rulebook>(decided), StoredJson.Unpack<Rulebook>(recorded));

    /// <returns>Null if the frame is what the rules give.</returns>
    public string? FindDifference(Frame frame)
    {
        foreach (var part in new RecordCursor(frame.Payload))
        {
            if (!_joiner.TryJoin(part, out var record))
                continue;
            if (!record.IsOutcome)
                Replay(record, frame.Position);
            else if (Compare(record) is { } difference)
                return difference;
        }

        _state.Position = frame.End;
        if (!frame.EndsBatch)
            return null;
        DecideRest();
        return _decided.TryPeek(out var extra) ? $"it lacks {Describe(extra.Kind, extra.Body)}" : null;
    }

    private string? Compare(in JournalRecord recorded)
    {
        byte[] body = recorded.CopyBody();

        // After a snapshot, the second before it is unknown, so the rate limit's answers are taken from the record.
        while (_decided.Count == 0 && _undecided.Count > 0)
            DecideNext(wasThrottled: CodeOf(recorded.Outcome, body) == RejectCode.Throttle);

        Outcomes++;
        if (!_decided.TryDequeue(out var decided))
            return $"it has {Describe(recorded.Outcome, body)}, which nothing called for";
        if (decided.Kind == recorded.Outcome && AreEqual(decided.Kind, decided.Body, body))
            return null;
        string found = Describe(recorded.Outcome, body);
        return $"it has {found}, where they give {Describe(decided.Kind, decided.Body)}";
    }

    private void Replay(in JournalRecord record, long position)
    {
        // A frame may end between the entries of one message, and the next then repeats the stamp.
        bool isNewTime = record.Kind == RecordKind.Stamp && Stamp.Of(record).Moment != _now;
        if (isNewTime || IsInput(record.Kind))
            DecideRest();

        int formatBefore = _state.Format;
        _state.Apply(record, position);
        switch (record.Kind)
        {
            case RecordKind.Stamp when isNewTime:
                _now = _state.Stamp.Moment;
                _core.Upgrade(formatBefore, _state.Stamp.Moment);
                _core.AdvanceTo(_state.Stamp.Moment);
                AdoptRules();
                break;
            case RecordKind.Received when record.As<Received>().IsRequest:
                Decode(record.As<Received>().Session, Received.MessageOf(record));
                break;
            case RecordKind.Commanded:
                _core.Execute(StoredJson.Unpack<Command>(record.Body));
                AdoptRules();
                break;
            case RecordKind.Stepped:
                _core.Step(record.As<ushort>());
                break;
            case RecordKind.MarketStepped:
                _core.StepMarket();
                break;
            case RecordKind.SessionChanged:
                _core.SetConnected(record.As<SessionNumbers>().Session, record.As<SessionNumbers>().IsLoggedOn);
                break;
            case RecordKind.Started:
                _decoder = new RequestDecoder(_state.Identity!.IdPrefix);
                _checks.ForgetRates();
                _knowsRates = true;
                break;
        }
    }

    // A rate limit that is changed and changed back forgets its second, even with no request in between.
    private void AdoptRules()
    {
        if (_state.Market.IsConfigured)
            _checks.Adopt(_core.Rules);
    }

    private void Decode(ushort session, ReadOnlySpan<byte> bytes)
    {
        if (!_parser.TryParse(bytes, out var message) || !_decoder.Decode(message, session, _state.Stamp))
            return;
        _text = [.. bytes, .. _decoder.Appendix];
        foreach (var request in _decoder.Requests)
            _undecided.Enqueue(request);
    }

    private void DecideRest()
    {
        while (_undecided.Count > 0)
            DecideNext(wasThrottled: false);
    }

    private void DecideNext(bool wasThrottled)
    {
        bool? isOverRate = _knowsRates ? null : wasThrottled;
        var request = _undecided.Dequeue();
        _checks.Adopt(_core.Rules);
        _checks.Run(ref request, _text, _state.Stamp.ElapsedUs, isOverRate);
        _core.Handle(request, _text);
        Requests++;
    }
}
