using System.Text.Json.Serialization;

namespace HiMtf.Market;

/// <summary>Something that an operator asks of the market. It is stored as JSON, under the names given here.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "command")]
[JsonDerivedType(typeof(AdoptRulebook), "reload")]
[JsonDerivedType(typeof(SuspendFirm), "suspend-firm")]
[JsonDerivedType(typeof(HaltInstrument), "halt-instrument")]
internal abstract record Command;

internal sealed record AdoptRulebook(Rulebook Rulebook) : Command;

internal sealed record SuspendFirm(string Firm, bool IsSuspended) : Command;

internal sealed record HaltInstrument(string Isin, bool IsHalted) : Command;

internal enum CommandStatus
{
    Done,
    NotFound,
    Refused,
}

/// <summary>A command is carried out wholly, or not at all and with the reasons.</summary>
internal sealed record CommandResult(CommandStatus Status, IReadOnlyList<string> Faults)
{
    public static readonly CommandResult Done = new(CommandStatus.Done, []);

    public static CommandResult NotFound(string what) => new(CommandStatus.NotFound, [$"There is no {what}."]);

    public static CommandResult Refused(params IReadOnlyList<string> faults) => new(CommandStatus.Refused, faults);
}
