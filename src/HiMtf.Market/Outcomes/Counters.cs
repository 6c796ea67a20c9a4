using System.Runtime.InteropServices;

namespace HiMtf.Market.Outcomes;

/// <summary>The market's clock, the last ids that it gave out, and what holds for all of it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct Counters
{
    /// <summary>Everything in the timetable up to this instant has happened.</summary>
    public long TimetableUs;
    public long LastOrderId;
    public long LastExecId;
    public long LastTradeId;
    public long LastRfeNumber;
    public bool AreCircumstancesExceptional;
}
