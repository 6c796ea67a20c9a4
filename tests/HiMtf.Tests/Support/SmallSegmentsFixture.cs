using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>A simulated venue whose segments fill after a few orders, with one member logged on.</summary>
public abstract class SmallSegmentsFixture : IDisposable
{
    private protected SmallSegmentsFixture()
    {
        Simulated.Start();
        Trader = Simulated.LogOn("MEMBER2");
    }

    private protected TestVenue Simulated { get; } = new(start: false) { SegmentBytes = 8_000 };
    private protected TestMember Trader { get; }

    private protected string LastSegment => NumberedFiles.Segments.NamesIn(Simulated.Disk)[^1];

    /// <summary>Where the frames of the last segment end, and its padding begins.</summary>
    private protected int EndOffset
    {
        get
        {
            var end = JournalCheck.FindEnd(Simulated.Disk, 0);
            return (int)(FileHeader.Length + end.Position - end.SegmentStart);
        }
    }

    public void Dispose()
    {
        Simulated.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Enough traffic to fill a few segments.</summary>
    private protected void Fill(bool takesSnapshot)
    {
        for (int i = 0; i < 45; i++)
            Trader.Order(Bull, Buy, 1, 1);
        Simulated.Wait(100);
        if (takesSnapshot)
            Assert.NotEqual(0, Snapshots.TakeNext(Simulated.Disk));
    }
}
