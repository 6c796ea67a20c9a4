using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Records;

/// <summary>Who asks for a change, and what they ask.</summary>
/// <param name="Action">The call as it was made.</param>
internal sealed record Actor(string Name, string Action)
{
    public static readonly Actor Venue = new("venue", "");

    public string? Reason { get; init; }

    /// <summary>The plan of the preview that they have seen, if they name one.</summary>
    public string? Expect { get; init; }

    /// <summary>They ask only what the change would do.</summary>
    public bool IsPreview { get; init; }
}

/// <summary>
/// A change that was asked for, and what came of it. It is stored as JSON. Format 1 has only four values.
/// </summary>
internal sealed record AuditEntry(long TimeUs, string Author, string Action, CommandStatus Status)
{
    /// <summary>How many the state keeps for the console. All are in the journal.</summary>
    public const int Kept = 500;

    public const int MaxChanges = 100;

    private const int MaxFaults = 5;
    private const int MaxTextLength = 500;

    public string? Summary { get; init; }
    public string? Reason { get; init; }

    /// <summary>The first <see cref="MaxChanges"/>.</summary>
    public ValueChange[]? Changes { get; init; }

    public int? ChangeCount { get; init; }
    public int? OrdersCancelled { get; init; }
    public int? OrdersWaiting { get; init; }
    public string[]? Warnings { get; init; }

    /// <summary>The first few reasons why it was not carried out.</summary>
    public string[]? Faults { get; init; }

    public static AuditEntry Of(long timeUs, Actor actor, string summary, CommandResult result) =>
        new(timeUs, actor.Name, actor.Action, result.Status)
        {
            Summary = Shortened(summary),
            Reason = actor.Reason,
            Changes = [.. result.Changes.Take(MaxChanges)],
            ChangeCount = result.Changes.Count,
            OrdersCancelled = result.Cancelled.Count,
            OrdersWaiting = result.Cancelled.Waiting,
            Warnings = [.. result.Warnings.Select(Shortened)],
            Faults = [.. result.Faults.Take(MaxFaults).Select(Shortened)],
        };

    public static string Shortened(string text) => text.Length > MaxTextLength ? $"{text[..MaxTextLength]}…" : text;
}
