using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes about whole segments.</summary>
internal sealed class SegmentRoutes(AdminContext venue)
{
    private const int InstrumentsPerQuery = 1_000;

    private static readonly Dictionary<string, Segment> _byName = Enum.GetValues<Segment>().ToDictionary(Words.Of);

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/segments", ListAsync)
            .WithSummary("Each segment's halt, and its trades, volume and turnover today")
            .ForFirms(FirmCall.Search);
        api.MapChange("/segments/{segment}/halt", "Halts every instrument of a segment", HaltAsync);
        api.MapChange(
            "/segments/{segment}/resume",
            "Ends a segment's halt. Instruments halted by name stay so",
            ResumeAsync
        );
    }

    /// <returns>Whether there are more instruments.</returns>
    private static bool AddUp(List<Instrument> instruments, int start, Dictionary<Segment, SegmentView> views)
    {
        foreach (var instrument in instruments.Skip(start).Take(InstrumentsPerQuery).Where(each => each.IsListed))
            views[instrument.Segment].Add(instrument);
        return start + InstrumentsPerQuery < instruments.Count;
    }

    private async Task<IEnumerable<SegmentView>> ListAsync()
    {
        var halted = await venue.Control.QueryAsync((state, _) => state.Market.HaltedSegments.ToHashSet());
        var views = _byName.ToDictionary(
            named => named.Value,
            named => new SegmentView(named.Key, halted.Contains(named.Value))
        );
        int start = 0;
        while (await venue.Control.QueryAsync((state, _) => AddUp(state.Market.Registry.Instruments, start, views)))
            start += InstrumentsPerQuery;
        return views.Values;
    }

    private Task<IResult> HaltAsync(string segment, HttpContext http) => SetHaltedAsync(segment, true, http);

    private Task<IResult> ResumeAsync(string segment, HttpContext http) => SetHaltedAsync(segment, false, http);

    private async Task<IResult> SetHaltedAsync(string segment, bool isHalted, HttpContext http)
    {
        ChangeEnvelope.RequireOnlyReason(http);
        if (Names.Find(segment, _byName.Keys) is not { } name)
            return CommandResult.NotFound($"segment {segment}; it must be {Names.OneOf(_byName.Keys)}").ToAnswer();

        return await venue.ExecuteAsync(http, new HaltSegment(_byName[name], isHalted));
    }
}
