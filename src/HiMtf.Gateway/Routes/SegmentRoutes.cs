using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>The routes about whole segments.</summary>
internal sealed class SegmentRoutes(AdminContext admin)
{
    private const int InstrumentsPerQuery = 1_000;

    private static readonly Dictionary<string, Segment> _byName = Enum.GetValues<Segment>().ToDictionary(Words.Of);

    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/segments", ListAsync)
            .WithSummary("Each segment's halt, and its trades, volume and turnover today")
            .ForFirms(FirmCall.Search);
        changes.Map("/segments/{segment}/halt", "Halts every instrument of a segment", call => new HaltSegment(
            SegmentNamed(call["segment"]),
            true
        ));
        changes.Map(
            "/segments/{segment}/resume",
            "Ends a segment's halt. Instruments halted by name stay so",
            call => new HaltSegment(SegmentNamed(call["segment"]), false)
        );
    }

    private static Segment SegmentNamed(string typed) =>
        Names.Find(typed, _byName.Keys) is { } name
            ? _byName[name]
            : throw Answers.NotFound($"segment {typed}; it must be {Names.OneOf(_byName.Keys)}");

    /// <returns>Whether there are more instruments.</returns>
    private static bool AddUp(List<Instrument> instruments, int start, Dictionary<Segment, SegmentView> views)
    {
        foreach (var instrument in instruments.Skip(start).Take(InstrumentsPerQuery).Where(each => each.IsListed))
            views[instrument.Segment].Add(instrument);
        return start + InstrumentsPerQuery < instruments.Count;
    }

    private async Task<IEnumerable<SegmentView>> ListAsync()
    {
        var halted = await admin.ReadAsync((state, _) => state.Market.HaltedSegments.ToHashSet());
        var views = _byName.ToDictionary(
            named => named.Value,
            named => new SegmentView(named.Key, halted.Contains(named.Value))
        );
        int start = 0;
        while (await admin.ReadAsync((state, _) => AddUp(state.Market.Registry.Instruments, start, views)))
            start += InstrumentsPerQuery;
        return views.Values;
    }
}
