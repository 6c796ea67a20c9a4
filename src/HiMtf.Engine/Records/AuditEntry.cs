using HiMtf.Market.Commands;

namespace HiMtf.Engine.Records;

/// <summary>Who asks for a change, and the change in their own terms.</summary>
internal sealed record Actor(string Name, string Action)
{
    public static readonly Actor Venue = new("venue", "");
}

/// <summary>A change that was asked for, and what came of it. It is stored as JSON.</summary>
internal sealed record AuditEntry(long TimeUs, string Author, string Action, CommandStatus Status)
{
    /// <summary>How many the state keeps for the console. All are in the journal.</summary>
    public const int Kept = 500;
}
