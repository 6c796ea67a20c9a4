using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public sealed class RecoveryTests : SmallSegmentsFixture
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_restart_puts_everything_back(bool fromSnapshot)
    {
        Trader.Order(Protected, Buy, 10, 100);
        Trader.Order(Protected, Buy, 10, 100);
        Trader.Replace("o1", Protected, Buy, 11, 100);
        Trader.Order(Protected, Buy, 1, 99, "59=6|126=20261014-08:30:00|");
        Simulated.Execute(new HaltInstrument(Aim, true));
        Fill(fromSnapshot);

        Simulated.Crash("2026-10-14T11:00");
        Simulated.Crash("2026-10-14T09:00");
        int logon = Trader.Connect().LogOn()[0].SeqNum;
        Trader.Ask("2", $"7={logon - 1}|16={logon - 1}|").Are("150=C|11=o4|60=20261014-08:30:00.000");
        Trader.Ask("2", "7=2|16=2|").Are("150=0|11=o1|43=Y");
        Assert.Equal("DUPLICATE_ORDER", Trader.Ask("D", $"11=o1|55={Protected}|54=1|60={Trader.Now}|40=2|").Code());
        Assert.Equal("HALTED", Trader.Order(Aim, Buy, 500, 3).Code());
        Simulated
            .LogOn("MEMBER1")
            .Order(Protected, Sell, 15, 100)
            .Are("150=0|60=20261014-09:00:00.000", "150=F", "150=F");
        Trader.Read().Are("11=o2|32=10", "11=o3|32=5");
        Assert.InRange(Verifier.Run(Simulated.Disk).Requests, 7, 100);
    }

    [Fact]
    public void Recovery_applies_what_was_recorded_and_verify_sees_that_it_is_wrong()
    {
        var file = Simulated.Disk[LastSegment];
        int start = EndOffset;
        Trader.Order(Protected, Buy, 1, 99);
        byte[] frame = [.. file[start..EndOffset]];
        "44=10"u8.CopyTo(frame.AsSpan(frame.AsSpan().IndexOf("44=99"u8)));
        Frame.Seal(frame, followsCommit: true);
        file.RemoveRange(start, frame.Length);
        file.InsertRange(start, frame);

        Assert.Contains(
            "it has New of o1 (OK, ExecID 1), where they give Rejected of o1 (PRICE_COLLAR",
            Assert.Throws<JournalException>(() => Verifier.Run(Simulated.Disk)).Message,
            StringComparison.Ordinal
        );
        Simulated.Crash();
        Simulated.LogOn("MEMBER1").Order(Protected, Sell, 1, 99).Are("150=0", "150=F|31=99");
    }

    [Fact]
    public void A_restart_takes_only_the_cells_that_were_edited()
    {
        Trader.Order(Aim, Buy, 500, 3.2m);
        Trader.Order(Aim, Sell, 500, 3.2m);
        Simulated.Files = Sample.Venue with
        {
            Instruments = Sample
                .Venue.Instruments.Replace("SAMPLE AIM", "RENAMED", StringComparison.Ordinal)
                .Replace("49.00", "50.00", StringComparison.Ordinal),
        };
        Simulated.Crash("2026-10-15T10:00");
        Assert.Equal(
            ("RENAMED", 3.2m, 50m),
            (Simulated.View(Aim).Name, Simulated.View(Aim).ReferencePrice, Simulated.View(Lajatico).ReferencePrice)
        );
    }
}
