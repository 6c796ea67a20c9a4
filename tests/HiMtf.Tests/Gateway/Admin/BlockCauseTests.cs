using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class BlockCauseTests : AdminFixture
{
    // More than the alerts that are kept of a firm.
    private const int Accounts = 110;

    [Fact]
    public async Task Each_of_many_blocks_has_its_time_and_its_limit_after_a_restart_too()
    {
        var numbers = Enumerable.Range(1, Accounts).ToList();
        string rows = string.Concat(numbers.Select(number => $"\nBANK1,A{number},{number},block"));
        var files = Sample.Venue with { RiskLimits = $"firm,account,max_open_value,on_breach{rows}" };
        await StartAsync(files);
        await using (var one = await Running.LogOnAsync("MEMBER1"))
        {
            foreach (int number in numbers)
            {
                var order = Orders.Limit(one.NextId(), Protected, Buy, 10, 99);
                order.SetField(new QuickFix.Fields.Account($"A{number}"));
                await one.ReadAsync(order);
            }
        }

        string[] blocks = await BlocksAsync();
        Assert.Equal(Accounts, blocks.Length);
        Assert.All(numbers, number => Assert.Single(blocks, block => IsOf(number, block)));

        await Running.StopAsync();
        Running.Dispose();
        await StartAsync(files);
        Assert.Equal(blocks, await BlocksAsync());
    }

    private static bool IsOf(int number, string block) =>
        block.StartsWith($"A{number} {Wednesday[..10]}T", StringComparison.Ordinal)
        && block.Contains("max_open_value of ", StringComparison.Ordinal)
        && block.EndsWith($" is {number} and 0 is used.", StringComparison.Ordinal);

    private async Task<string[]> BlocksAsync()
    {
        var blocks = (await GetAsync("/api/firms/BANK1/risk")).GetProperty("blocks");
        return [.. blocks.EnumerateArray().Select(block => Show(block, "scope since cause"))];
    }
}
