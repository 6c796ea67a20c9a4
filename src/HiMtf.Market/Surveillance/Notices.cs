using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace HiMtf.Market;

internal enum NoticeKind : byte
{
    CircuitBreaker,
    StressAlert,
    StressDeclared,
    StressEnded,
    ExceptionalDeclared,
    ExceptionalEnded,
    OtrBreach,
    TradeCancelled,
}

/// <summary>Something for the operator to see. If members are told too, a headline and a text follow.</summary>
/// <param name="TimeUs">When.</param>
/// <param name="Kind">What.</param>
/// <param name="Instrument">Its index, or -1.</param>
/// <param name="Firm">Its index, or -1.</param>
/// <param name="Price">The price in question, if any.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Notice(long TimeUs, NoticeKind Kind, int Instrument, int Firm, Price Price)
{
    /// <summary>How many the state keeps for the console. All are in the journal.</summary>
    public const int Kept = 500;
}

/// <summary>Alerts the operator, and sends members their news.</summary>
internal sealed class Notices(MarketState state, Recorder recorder)
{
    private const int IsinsPerNotice = 200;

    public void Alert(NoticeKind kind, Instrument instrument, Price price) => recorder.Record(OutcomeKind.Notice, new Notice(recorder.TimeUs, kind, instrument.Index, -1, price));

    public void TellOfStress(IEnumerable<Instrument> instruments, bool isStressed)
    {
        foreach (var group in instruments.Chunk(IsinsPerNotice))
        {
            string isins = string.Join(", ", group.Select(instrument => instrument.Listing.Isin));
            var notice = new Notice(recorder.TimeUs, isStressed ? NoticeKind.StressDeclared : NoticeKind.StressEnded, group is [var only] ? only.Index : -1, -1, default);
            Broadcast(notice, $"Market stress {(isStressed ? "declared" : "ended")}", $"Stressed market conditions {(isStressed ? "apply" : "no longer apply")} to {isins}.");
        }
    }

    public void TellOfExceptionalCircumstances(Firm? firm, bool areInForce) => Broadcast(
        new Notice(recorder.TimeUs, areInForce ? NoticeKind.ExceptionalDeclared : NoticeKind.ExceptionalEnded, -1, firm?.Index ?? -1, default),
        $"Exceptional circumstances {(areInForce ? "declared" : "ended")}",
        $"The spread obligation {(areInForce ? "is lifted" : "applies again")} for {(firm is null ? "the whole market" : $"specialist {firm.Name}")}.");

    /// <summary>The ratio is the day's, so it is judged at the close. The news waits for a session that is away.</summary>
    public void TellOfBreaches(Instrument instrument)
    {
        foreach (var figures in OtrFigures.Of(state, instrument).Where(figures => figures.IsBreach))
        {
            string text = string.Create(
                CultureInfo.InvariantCulture,
                $"OTR: on {figures.Date:O} the order-to-trade ratio in {instrument.Listing.Isin} was {figures.ByNumber:0.##} by number (limit {figures.MaxByNumber}) and {figures.ByVolume:0.##} by volume (limit {figures.MaxByVolume}).");
            Record(new Notice(recorder.TimeUs, NoticeKind.OtrBreach, instrument.Index, figures.Activity.Firm, default), $"OTR breach in {instrument.Listing.Isin}", text);
            state.Roster.Firms[figures.Activity.Firm].Sessions.ForEach(recorder.Tell);
        }
    }

    private void Broadcast(Notice notice, string headline, string text)
    {
        Record(notice, headline, text);
        state.Roster.Sessions.ForEach(recorder.TellIfThere);
    }

    private void Record(Notice notice, string headline, string text)
    {
        var record = recorder.Begin();
        record.Write(notice);
        record.WriteText(Encoding.ASCII.GetBytes(headline));
        record.WriteText(Encoding.ASCII.GetBytes(text));
        recorder.Record(OutcomeKind.Notice, record.Written);
    }
}
