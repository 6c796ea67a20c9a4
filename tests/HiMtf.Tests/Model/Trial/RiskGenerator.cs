namespace HiMtf.Tests.Model;

/// <summary>Gives another generator's requests their accounts, and puts the steps of risk officers between.</summary>
internal sealed class RiskGenerator(Market market, Dice dice, StepGenerator steps)
{
    private static readonly string[] _accounts = ["A", "B", null];

    private static readonly Scope[] _scopes =
    [
        new("BANK1"),
        new("BANK1", CompId: "BANK1A"),
        new("BANK1", Account: "A"),
        new("BANK2"),
        new("BANK2", Account: "A"),
        new("BANK2", Account: "B"),
        new("SPEC"),
        new("SPEC", CompId: "SPECQUOTE"),
        new("SPEC", Account: "B"),
    ];

    private Step _held;
    private Enter _lastOrder;
    private int _lastId;

    /// <summary>A limit that the usual orders meet now and then.</summary>
    public static Limit AnyLimit(Dice dice)
    {
        var (name, value) = dice.Any<(string, decimal)>(
            ("max_order_quantity", dice.Any(5, 40, 60)),
            ("max_order_value", dice.Any(500, 3_000.01m)),
            ("max_open_orders", dice.Between(2, 9)),
            ("max_open_value", dice.Any(1_000, 2_500, 8_000)),
            ("max_gross_value", dice.Any(5_000, 20_000, 60_000)),
            ("max_long_value", dice.Any(0, 1_000, 5_000)),
            ("max_short_value", dice.Any(600, 1_000, 5_000)),
            ("max_position_value", dice.Any(600, 1_000, 5_000)),
            ("max_orders_per_second", dice.Between(1, 12)),
            ("max_repeats", dice.Between(1, 3)),
            (Limit.UnlistedAccounts, 0),
            (Limit.Restricted, 0)
        );
        string action = dice.Any("reject", "reject", "alert", "alert", "block", "cancel");
        var scope = name == Limit.UnlistedAccounts ? new Scope(dice.Any(Variants.Firms)) : dice.Any(_scopes);
        return new Limit(scope, name, value, action) { Isin = dice.Any(Bull, Aim, Lajatico) };
    }

    public Step Next()
    {
        if (_held is { } held && !dice.OneIn(5))
        {
            _held = null;
            return held;
        }

        if (market.Risk.Blocks.Count > 0 && dice.OneIn(8))
            return new Release(dice.Any(Variants.Firms), IsByFirm: dice.OneIn(2));
        if (dice.OneIn(40))
            return ChangeOwnLimit();
        if (_lastOrder is not null && dice.OneIn(12))
            return _lastOrder with { Id = $"r{++_lastId}" };

        var step = WithAccount(steps.Next());
        return _held is null && dice.OneIn(25) ? OverrideFor(step) : step;
    }

    private SetOwnLimit ChangeOwnLimit() =>
        market.Risk.OwnLimits.Count > dice.Between(0, 8)
            ? new SetOwnLimit(dice.AnyOf(market.Risk.OwnLimits), IsRemoved: true)
            : new SetOwnLimit(AnyLimit(dice) with { IsOwn = !dice.OneIn(3), IsByCall = true }, IsRemoved: false);

    private Step WithAccount(Step step) =>
        step switch
        {
            Enter order => _lastOrder = order with { Ticket = order.Ticket with { Account = dice.Any(_accounts) } },
            Replace order when dice.OneIn(4) => order with
            {
                Ticket = order.Ticket with { Account = dice.Any(_accounts) },
            },
            Quote quote => quote with { Account = dice.Any(_accounts) },
            _ => step,
        };

    // The order comes soon after its override.
    private Step OverrideFor(Step step)
    {
        var (session, id) = step switch
        {
            Enter order => (order.Session, order.Id),
            Replace order => (order.Session, order.Id),
            _ => default,
        };
        if (session is null)
            return step;
        _held = step;
        return new Override(market.SessionOf(session).Firm, session, id, dice.Any(4, 100_000_000, 100_000_000));
    }
}
