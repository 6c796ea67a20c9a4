using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>What a <see cref="HistoryReader"/> yields: something that happened, with names for numbers.</summary>
internal abstract record HistoryEvent;

/// <summary>An event that is a row of an export.</summary>
internal abstract record RecordRow : HistoryEvent
{
    public abstract RecordTable Table { get; }

    public abstract Subjects Subjects { get; }
}

/// <summary>What an export's filters look at.</summary>
/// <param name="TimeUs">On the market clock.</param>
/// <param name="Prose">For a row that has no column for a firm or an instrument: the text that may name them.</param>
internal readonly record struct Subjects(
    long TimeUs,
    string Isin = "",
    string Firm = "",
    string OtherFirm = "",
    string Prose = ""
);

/// <param name="FollowsOn">False for the first day, and the first after a gap.</param>
internal sealed record DayBegun(DateOnly Date, bool FollowsOn) : HistoryEvent;

internal sealed record NamesChanged(Registry Registry) : HistoryEvent;

/// <summary>A member was told how an order stands, and nothing happened to it.</summary>
internal sealed record StatusTold(long OrderId) : HistoryEvent;

/// <summary>An order that came during a gap, and was live at the snapshot after it.</summary>
internal sealed record OrderFound(OrderEvent Order, Membership Member) : HistoryEvent;

/// <summary>
/// A part of the journal that could not be read: its segments are missing, or a record makes no sense.
/// </summary>
/// <param name="From">The first position. For one record, <paramref name="To"/> is the same.</param>
/// <param name="FromUs">The market time of what came last before it.</param>
/// <param name="UntilUs">That of what comes first after it.</param>
internal sealed record Omission(long From, long To, long FromUs, long UntilUs, string Text) : HistoryEvent
{
    public static Omission Gap(long from, long to, long fromUs, long untilUs)
    {
        string span = from == 0 ? "before" : $"from {RomeTime.ToLocal(fromUs):s} to";
        string text =
            $"The journal {span} {RomeTime.ToLocal(untilUs):s} has been archived out of reach, and is left out. "
            + $"It starts with {NumberedFiles.Segments.NameOf(from)}. "
            + "Name its folder with 'himtf history --archive DIR', or copy its segments back.";
        return new Omission(from, to, from == 0 ? long.MinValue : fromUs, untilUs, text);
    }
}
