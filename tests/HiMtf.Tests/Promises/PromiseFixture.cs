using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>A venue that each test starts with its own files, and two members of different firms.</summary>
public abstract class PromiseFixture : IDisposable
{
    private protected const string Now = "60=20261014-08:00:00|";

    private protected TestVenue Market { get; private set; }

    /// <summary>MEMBER1, of BANK1.</summary>
    private protected TestMember One { get; private set; }

    /// <summary>MEMBER2, of BANK2.</summary>
    private protected TestMember Two { get; private set; }

    public void Dispose()
    {
        Market?.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static Files WithLimits(string csv) => Sample.Venue with { RiskLimits = csv };

    private protected static Files WithSessions(params string[] rows) =>
        Sample.Venue with
        {
            Sessions = string.Join('\n', [Sample.Venue.Sessions, .. rows]),
        };

    private protected static List<Wire> Executions(List<Wire> messages) =>
        messages.FindAll(message => message.Type == "8");

    private protected void Start(Files files = null, string time = Wednesday, long segmentBytes = 128 << 20)
    {
        Market = new TestVenue(files: files, start: false) { SegmentBytes = segmentBytes };
        Market.Start(time);
        One = Market.LogOn("MEMBER1");
        Two = Market.LogOn("MEMBER2");
    }

    private protected CommandResult Preview(Files files) =>
        Market.Await(Market.Control.ReloadAsync(files.Load(), Tester with { IsPreview = true }));

    private protected void Reload(Files files) => Assert.Empty(Market.Reload(files).Faults);

    private protected void Execute(Command command) => Assert.Empty(Market.Execute(command).Faults);
}
