namespace HiMtf.Engine.Records;

/// <summary>Trouble with a clock, a replica or a session, for the operator to see. It is stored as JSON.</summary>
internal sealed record AlertEntry(long TimeUs, string Topic, string Text)
{
    /// <summary>How many the state keeps for the console. All are in the journal.</summary>
    public const int Kept = 500;
}
