using HiMtf.Market.Rules;

namespace HiMtf.Market.Commands;

internal enum CommandStatus
{
    Done,
    NotFound,
    Refused,
    Forbidden,

    /// <summary>It does not apply to this venue, or is no longer what its preview showed. It is never stored.</summary>
    Conflict,
}

/// <summary>A command is carried out wholly, or not at all and with the reasons.</summary>
internal sealed record CommandResult(CommandStatus Status, IReadOnlyList<string> Faults)
{
    public static readonly CommandResult Done = new(CommandStatus.Done, []);

    /// <summary>What the operator should know of a command that was carried out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<ValueChange> Changes { get; init; } = [];
    public CancelledOrders Cancelled { get; init; } = CancelledOrders.None;

    /// <summary>Why the command may not be what the operator means. It is carried out all the same.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>It is in force already and may be asked for at any rate, so nothing is journalled.</summary>
    public bool IsRepeat { get; init; }

    public static CommandResult NotFound(string what) => new(CommandStatus.NotFound, [$"There is no {what}."]);

    public static CommandResult Forbidden(string why) => new(CommandStatus.Forbidden, [why]);

    public static CommandResult Conflict(string why) => new(CommandStatus.Conflict, [why]);

    public static CommandResult Refused(params IReadOnlyList<string> faults) => new(CommandStatus.Refused, faults);
}
