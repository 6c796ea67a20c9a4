namespace HiMtf.Market;

/// <summary>Carries out operators' commands.</summary>
internal sealed class OperatorDesk(MarketState state, Recorder recorder, Withdrawals withdrawals, RulebookChange rulebooks)
{
    public CommandResult Execute(Command command) => command switch
    {
        AdoptRulebook adopt => rulebooks.Adopt(adopt.Rulebook),
        SuspendFirm suspend => WithFirm(suspend.Firm, firm => Suspend(firm, suspend.IsSuspended)),
        HaltInstrument halt => WithInstrument(halt.Isin, instrument => Halt(instrument, halt.IsHalted)),
        _ => throw new ArgumentOutOfRangeException(nameof(command)),
    };

    private CommandResult WithFirm(string name, Func<Firm, CommandResult> action) =>
        state.Roster.FindFirm(name) is { } firm ? action(firm) : CommandResult.NotFound($"firm {name}");

    private CommandResult WithInstrument(string isin, Func<Instrument, CommandResult> action) =>
        state.Roster.FindInstrument(isin) is { IsListed: true } instrument ? action(instrument) : CommandResult.NotFound($"instrument {isin}");

    private CommandResult Suspend(Firm firm, bool isSuspended)
    {
        recorder.Record(firm.Status with { IsSuspended = isSuspended });
        if (isSuspended)
            firm.Sessions.ForEach(session => withdrawals.CancelAll(session, "The firm has been suspended"u8));
        return CommandResult.Done;
    }

    private CommandResult Halt(Instrument instrument, bool isHalted)
    {
        recorder.Record(instrument.Status with { IsHaltedByOperator = isHalted });
        return CommandResult.Done;
    }
}
