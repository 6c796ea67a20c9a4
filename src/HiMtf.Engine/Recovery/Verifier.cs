namespace HiMtf.Engine;

/// <summary>What <see cref="Verifier"/> went through.</summary>
/// <param name="From">0, or a snapshot's position if the start of the journal has been archived.</param>
/// <param name="End">Where the journal ends.</param>
/// <param name="Requests">Those decided again.</param>
/// <param name="Outcomes">Those compared.</param>
internal sealed record Verification(long From, JournalEnd End, long Requests, long Outcomes);

/// <summary>Decides everything in a journal again, from its inputs alone, and compares each outcome byte for byte.</summary>
internal sealed class Verifier : IOutcomeSink
{
    private readonly VenueState _state;
    private readonly MatchingCore _core;
    private readonly PreTradeChecks _checks = new();
    private readonly FixParser _parser = new(FixDictionary.Venue);
    private readonly RequestDecoder _decoder = new();
    private readonly RecordJoiner _joiner = new();
    private readonly Queue<(OutcomeKind Kind, byte[] Body)> _decided = [];
    private readonly Queue<Request> _undecided = [];
    private readonly bool _knowsRates;
    private byte[] _text = [];
    private long _requests, _outcomes;

    private Verifier(VenueState state) => (_state, _core, _knowsRates) = (state, new MatchingCore(state.Market, this), state.Position == 0);

    /// <exception cref="JournalException">At the first damage or difference.</exception>
    public static Verification Run(IFolder folder)
    {
        long first = NumberedFiles.Segments.PositionsIn(folder).FirstOrDefault();
        var snapshots = NumberedFiles.Snapshots.PositionsIn(folder);
        long from = first == 0 ? 0 : snapshots.FirstOrDefault(position => position >= first);
        var end = JournalCheck.FindEnd(folder, from == 0 ? 0 : first);

        using var state = Snapshots.Load(folder, from);
        using var reader = new JournalReader(folder);
        var verifier = new Verifier(state);
        while (state.Position < end.Position)
        {
            long position = state.Position;
            if (verifier.FindDifference(reader.Read(position)) is { } difference)
                throw new JournalException($"{reader.Locate(position)} differs from what the rules give: {difference}.");
            if (snapshots.Remove(state.Position))
                CompareWithSnapshot(state, folder);
        }

        return snapshots.Exists(position => position > end.Position)
            ? throw new JournalException($"The journal ends before {folder.PathOf(NumberedFiles.Snapshots.NameOf(snapshots[^1]))}, so its last segments are missing.")
            : new Verification(from, end, verifier._requests, verifier._outcomes);
    }

    void IOutcomeSink.Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) => _decided.Enqueue((kind, outcome.ToArray()));

    void IOutcomeSink.Tell(MemberSession session, bool isKept)
    {
    }

    private static void CompareWithSnapshot(VenueState state, IFolder folder)
    {
        using var saved = Snapshots.Load(folder, state.Position);
        if (Snapshots.HashOf(saved) != Snapshots.HashOf(state))
            throw new JournalException($"{folder.PathOf(NumberedFiles.Snapshots.NameOf(state.Position))} differs from the state that the journal gives.");
    }

    private static RejectCode CodeOf(OutcomeKind kind, ReadOnlySpan<byte> body) => kind switch
    {
        OutcomeKind.Execution => new ExecutionRecord(body).Execution.Code,
        OutcomeKind.Refusal => new RefusalRecord(body).Refusal.Code,
        OutcomeKind.Quote => new QuoteRecord(body).Quote.Code,
        _ => RejectCode.None,
    };

    private static string Describe(OutcomeKind kind, ReadOnlySpan<byte> body) =>
        kind == OutcomeKind.Execution && new ExecutionRecord(body) is var record
            ? $"{record.Execution.Type} of {System.Text.Encoding.Latin1.GetString(record.Id)} ({record.Execution.Code.Name()}, ExecID {record.Execution.ExecId})"
            : $"{kind}";

    // The packed bytes of a rulebook depend on the compressor, and its content was an input anyway.
    private static bool AreEqual(OutcomeKind kind, ReadOnlySpan<byte> decided, ReadOnlySpan<byte> recorded) =>
        decided.SequenceEqual(recorded)
        || (kind == OutcomeKind.RulebookAdopted && StoredJson.AreEqual(StoredJson.Unpack<Rulebook>(decided[sizeof(int)..]), StoredJson.Unpack<Rulebook>(recorded[sizeof(int)..])));

    private string? FindDifference(Frame frame)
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
        if (frame.EndsBatch)
            DecideRest();
        return frame.EndsBatch && _decided.TryPeek(out var extra) ? $"it lacks {Describe(extra.Kind, extra.Body)}" : null;
    }

    private string? Compare(in JournalRecord recorded)
    {
        // After a snapshot, the second before it is unknown, so the rate limit's answers are taken from the record.
        while (_decided.Count == 0 && _undecided.Count > 0)
            DecideNext(_knowsRates ? null : CodeOf(recorded.Outcome, recorded.Body) == RejectCode.Throttle);

        _outcomes++;
        return !_decided.TryDequeue(out var decided) ? $"it has {Describe(recorded.Outcome, recorded.Body)}, which nothing called for"
            : decided.Kind != recorded.Outcome || !AreEqual(decided.Kind, decided.Body, recorded.Body)
            ? $"it has {Describe(recorded.Outcome, recorded.Body)}, where they give {Describe(decided.Kind, decided.Body)}"
            : null;
    }

    private void Replay(in JournalRecord record, long position)
    {
        bool isNewTime = record.Kind == RecordKind.Stamp && record.As<Stamp>().MarketUs != _state.MarketUs;
        if (isNewTime || record.Kind is RecordKind.Received or RecordKind.Commanded or RecordKind.SessionChanged or RecordKind.Started)
            DecideRest();
        _state.Apply(record, position);
        switch (record.Kind)
        {
            case RecordKind.Stamp when isNewTime:
                _core.AdvanceTo(_state.MarketUs);
                break;
            case RecordKind.Received when record.As<Received>().IsRequest:
                Decode(record.As<Received>().Session, Received.MessageOf(record));
                break;
            case RecordKind.Commanded:
                _core.Execute(StoredJson.Unpack<Command>(record.Body), _state.MarketUs);
                break;
            case RecordKind.SessionChanged:
                _core.SetConnected(record.As<SessionNumbers>().Session, record.As<SessionNumbers>().IsLoggedOn, _state.MarketUs);
                break;
            case RecordKind.Started:
                _checks.ForgetRates();
                break;
        }
    }

    private void Decode(ushort session, ReadOnlySpan<byte> bytes)
    {
        if (!_parser.TryParse(bytes, out var message) || !_decoder.Decode(message, session, _state.MarketUs))
            return;
        _text = [.. bytes, .. _decoder.Appendix];
        foreach (var request in _decoder.Requests)
            _undecided.Enqueue(request);
    }

    private void DecideRest()
    {
        while (_undecided.Count > 0)
            DecideNext(_knowsRates ? null : false);
    }

    private void DecideNext(bool? isOverRate)
    {
        var request = _undecided.Dequeue();
        _checks.Adopt(_core.Rules);
        _checks.Run(ref request, _text, isOverRate);
        _core.Handle(request, _text);
        _requests++;
    }
}
