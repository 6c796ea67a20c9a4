using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Segments;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>A market takes no command before it has rules and a day. The next start adds the rest.</summary>
internal sealed record Opening(Rulebook Rulebook, Stamp Stamp);

/// <summary>The batch with which a cut journal goes on. It skips the ids that members may have seen.</summary>
internal static class RepairBatch
{
    /// <param name="journal">Open at the cut.</param>
    /// <param name="state">The venue there.</param>
    /// <param name="lastId">Later ids are above this.</param>
    /// <param name="opening">Needed only if the journal has lost its very first batch.</param>
    public static void Append(SegmentWriter journal, VenueState state, long lastId, Opening? opening)
    {
        var frames = new FrameQueue();
        var log = new RecordLog(frames, state.Position);
        var market = new MatchingCore(state.Market, new SessionSequencer(state, log), Attribution.Merge);

        // The market's time stands still, so that nothing falls due under the old ids.
        var now = opening?.Stamp ?? state.Stamp;
        log.SetTime(now);
        market.Upgrade(state.Format, now.Moment);
        market.AdvanceTo(now.Moment);
        if (opening is not null)
            Execute(new AdoptRulebook(opening.Rulebook with { Listings = [], Members = [] }));
        var result = Execute(new SkipIds(lastId, lastId, lastId));

        string action = $"repair: cut the journal back to position {state.Position}, and skipped ids up to {lastId}";
        var entry = new AuditEntry(now.MarketUs, Actor.Venue.Name, action, result.Status);
        log.Write(RecordKind.Audited, StoredJson.Pack(entry));
        log.EndBatch();

        while (frames.ToJournal is { } node)
        {
            journal.Append(node.Buffer.AsMemory(0, node.Length));
            frames.MarkJournalled(node);
        }

        journal.Commit();

        CommandResult Execute(Command command)
        {
            log.Write(RecordKind.Commanded, StoredJson.Pack(command));
            return market.Execute(command);
        }
    }
}
