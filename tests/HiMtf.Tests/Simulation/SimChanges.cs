using HiMtf.Engine.Control;
using HiMtf.Market.Commands;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

/// <summary>A change that was previewed, and then asked for.</summary>
/// <param name="Reason">No other change has it, so it finds the audit entry.</param>
/// <param name="Start">Where the journal stood before it.</param>
/// <param name="QuotedSides">By ISIN, the OrderIDs of a quote's live sides, which its cancel does not name.</param>
internal sealed record MadeChange(
    string Reason,
    CommandResult Preview,
    Task<CommandResult> Answer,
    long Start,
    Dictionary<string, string[]> QuotedSides
)
{
    /// <summary>Where the journal stood after it; or 0 if all its cancels come before its audit entry.</summary>
    public long End { get; init; }
}

/// <summary>Previews each change, and then makes it with that plan as its expect and with nothing in between.</summary>
/// <param name="afterBatch">For whoever must see every state in which a crash could leave the venue.</param>
internal sealed class SimChanges(TestVenue venue, Action afterBatch)
{
    private int _lastNumber;

    public List<MadeChange> Made { get; } = [];

    private IEnumerable<MemberSession> Sessions => venue.State.Market.Registry.Sessions;

    /// <param name="mayHurry">A small change is left to race with what follows it: requests, drops and crashes.</param>
    /// <returns>Whether it is carried out.</returns>
    public bool Make(Change change, bool mayHurry = false)
    {
        var actor = Tester with { Reason = $"change {++_lastNumber}: {change.InWords("")}" };
        Settle();
        long start = venue.Venue.StatePosition.Value;
        var previewing = venue.Control.MakeAsync(change, actor with { IsPreview = true });
        bool wasRehearsed = Settle();
        var preview = venue.Await(previewing);

        var answer = venue.Control.MakeAsync(change, actor with { Expect = new PlanText(change, "").Of(preview) });
        var made = new MadeChange(actor.Reason, preview, answer, start, FindQuotedSides());
        bool takesOneStep = Sessions.Sum(session => session.Orders.Count) < Sweeper.OrdersPerStep / 2;
        if (mayHurry && takesOneStep && !wasRehearsed)
        {
            venue.Venue.PollInput(0);
            Made.Add(made);
        }
        else
        {
            Finish(made);
        }

        return preview.Status == CommandStatus.Done;
    }

    private void Finish(MadeChange made)
    {
        int deferredBefore = CountDeferredCancels();
        Settle();
        var answer = venue.Await(made.Answer);
        Made.Add(made with { End = venue.Venue.StatePosition.Value });

        // An earlier change may have made some of the same orders wait.
        int deferred = CountDeferredCancels();
        int told = answer.Cancelled.Frozen;
        Assert.True(
            told >= deferred - deferredBefore && told <= deferred,
            $"{made.Reason} counts {told} in frozen books, where {deferredBefore} waited before and {deferred} do now."
        );
    }

    /// <returns>Whether there was work in the background.</returns>
    private bool Settle()
    {
        var stages = venue.Venue;
        bool hadBackgroundWork = false;
        for (int quiet = 0; quiet < 3; )
        {
            // To read a part of a request does not count as work, and the rest must not come after the preview.
            int unread = venue.Network.UnreadBytes;
            bool isBusy = stages.PollInput(0) | stages.PollCore() | venue.Network.UnreadBytes != unread;
            afterBatch();
            isBusy |= stages.PollJournal() | stages.PollOutput();
            bool ranInBackground = venue.RunBackground();
            hadBackgroundWork |= ranInBackground;
            quiet = isBusy || ranInBackground ? 0 : quiet + 1;
        }

        return hadBackgroundWork;
    }

    private Dictionary<string, string[]> FindQuotedSides()
    {
        var market = venue.State.Market;
        return market.Registry.Instruments.ToDictionary(
            each => each.Listing.Isin,
            each => IdsOf(each.Quote.Bid, each.Quote.Offer)
        );

        string[] IdsOf(params int[] sides) =>
            [.. sides.Where(market.Orders.IsLive).Select(side => $"{market.Orders[side].Id}")];
    }

    private int CountDeferredCancels()
    {
        var orders = venue.State.Market.Orders;
        int count = 0;
        foreach (var session in Sessions)
        {
            foreach (int handle in session.Orders.In(orders))
                count += orders[handle].Has(OrderFlags.GoesAfterAuction) ? 1 : 0;
        }

        return count;
    }
}
