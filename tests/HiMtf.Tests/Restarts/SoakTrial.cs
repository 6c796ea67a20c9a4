using System.Diagnostics;
using HiMtf.Harness;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>A year in the life of the built program, within a small heap and few descriptors.</summary>
public sealed class SoakTrial
{
    private const int Days = 250;
    private const int DaysPerMonth = 21;
    private const int OrdersPerDay = 3_000;

    [Fact(Explicit = true)]
    [Trait("Category", "Trial")]
    public async Task Memory_snapshots_and_restarts_stay_flat_for_a_year()
    {
        using var data = new DataFolder("""{ "segmentMb": 1 }""");
        var calendar = new TradingDay(Sample.Venue.Load().Rulebook, new DateOnly(2026, 10, 14)).Calendar;
        var date = new DateOnly(2026, 10, 14);
        List<Figures> days = [];
        for (int day = 0; day < Days; day++)
        {
            var next = calendar.NextOpenDay(date);
            days.Add(await LiveAsync(data, day, date, next));
            date = next;
        }

        var months = days.Chunk(DaysPerMonth).Select(Figures.MedianOf).ToList();
        months.ForEach(month => TestContext.Current.TestOutputHelper.WriteLine($"{month}"));
        Assert.All(months[2..], month =>
        {
            Assert.InRange(month.ResidentKb, 0, months[1].ResidentKb * 1.1);
            Assert.InRange(month.SnapshotBytes, 1, months[1].SnapshotBytes * 1.1);
            Assert.InRange(month.SegmentsKept, 1, months[1].SegmentsKept + 1);
        });
    }

    private static async Task<Figures> LiveAsync(DataFolder data, int day, DateOnly date, DateOnly next)
    {
        var watch = Stopwatch.StartNew();
        using var gateway = await GatewayProcess.StartAsync(
            data.Config,
            data.Path,
            marketTime: $"{date:O}T10:00:00",
            adjust: Limit
        );
        long restartMs = watch.ElapsedMilliseconds;
        data.Temp.Write(
            "config/risk-limits.csv",
            $"firm,account,max_open_orders\nBANK1,,{100_000 + day}\nBANK2,{day},5"
        );
        await gateway.PostAsync("/api/reload");
        await TradeAsync(gateway, day, date, next);

        long residentKb = Process.GetProcessById(gateway.Id).WorkingSet64 / 1_024;
        if (day % 2 == 0)
            await gateway.StopAsync();
        else
            await gateway.SignalAsync("KILL");
        Assert.Equal(0, (await data.RunAsync("snapshot")).ExitCode);
        Assert.Equal(0, (await data.RunAsync("archive", data.Temp["archive"])).ExitCode);
        long snapshotBytes = Directory
            .GetFiles(data.Path, "*.snapshot")
            .Order()
            .Select(path => new FileInfo(path).Length)
            .LastOrDefault();
        return new Figures(residentKb, snapshotBytes, restartMs, data.Segments.Count);
    }

    // A third of the orders trade, a third expire at the close, and a third stay for a week.
    private static async Task TradeAsync(GatewayProcess gateway, int day, DateOnly date, DateOnly next)
    {
        await using var copy = await DataFolder.LogOnAnewAsync(gateway, "DROPCOPY1");
        await using var buyer = await DataFolder.LogOnAnewAsync(gateway, "MEMBER1");
        await using var seller = await DataFolder.LogOnAnewAsync(gateway, "MEMBER2");
        for (int count = 0; count < OrdersPerDay / 3; count++)
        {
            buyer.Send(Orders.Limit($"{day}-{count}", Protected, Buy, 2, 100));
            seller.Send(Orders.Limit($"{day}-{count}", Protected, Sell, 1, 100));
            seller.Send(Orders.Limit($"{day}-{count}-dated", Aim, Sell, 500, 3).Until(date.AddDays(7)));
        }

        Assert.DoesNotContain(await seller.DrainAsync(), report => report.Field(150) == "8");
        Assert.DoesNotContain(await buyer.DrainAsync(), report => report.Field(150) == "8");
        await gateway.MoveToAsync($"{next:O}T07:00:00");
        await Task.WhenAll(buyer.DrainAsync(), seller.DrainAsync(), copy.DrainAsync());
    }

    private static void Limit(ProcessStartInfo command)
    {
        command.Environment["DOTNET_GCHeapHardLimit"] = "20000000";
        DataFolder.Under(command, "prlimit", "--nofile=1024");
    }

    private sealed record Figures(long ResidentKb, long SnapshotBytes, long RestartMs, long SegmentsKept)
    {
        public static Figures MedianOf(Figures[] days)
        {
            return new(
                Median(day => day.ResidentKb),
                Median(day => day.SnapshotBytes),
                Median(day => day.RestartMs),
                Median(day => day.SegmentsKept)
            );

            long Median(Func<Figures, long> figure) => days.Select(figure).Order().ElementAt(days.Length / 2);
        }
    }
}
