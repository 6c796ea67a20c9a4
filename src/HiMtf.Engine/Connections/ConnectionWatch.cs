namespace HiMtf.Engine.Connections;

/// <summary>
/// Looks, in every poll, for what no socket announces: the end of a connection's pause, and room for more of its market
/// data.
/// </summary>
internal sealed class ConnectionWatch(SessionConnection connection, ConnectionScheduler scheduler)
{
    /// <summary>It is in the scheduler's list.</summary>
    public bool IsOn { get; private set; }

    public void Start()
    {
        if (!IsOn)
            scheduler.KeepChecking(this);
        IsOn = true;
    }

    /// <summary>It stops by itself once there is nothing to wait for.</summary>
    /// <returns>Whether it did anything.</returns>
    public bool Check()
    {
        var feed = connection.IsLoggedOn ? connection.Host.Feed : null;
        bool hasResumed = connection.Pause.TryEnd();
        bool hasServedFeed = feed is not null && TryServe(feed);
        if (connection.WantsTurn)
            scheduler.QueueToRead(connection);

        bool isWaiting = connection.Pause.IsOn || feed?.IsBusy == true;
        IsOn = isWaiting && !connection.IsFinished;
        return hasResumed || hasServedFeed;
    }

    private bool TryServe(FeedSession feed) =>
        connection.Writer.HasSentAll && !connection.Host.Pacer.IsOverspent && feed.GiveNextTurn();
}
