using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;

namespace HiMtf.Gateway.Admin;

/// <summary>Bounds the calls of each firm's tokens together, since every call takes some of the core's time.</summary>
internal static class FirmRates
{
    public const int Burst = 600;
    public const int CallsPerSecond = 50;

    private static readonly TokenBucketRateLimiterOptions _rate = new()
    {
        TokenLimit = Burst,
        TokensPerPeriod = CallsPerSecond,
        ReplenishmentPeriod = TimeSpan.FromSeconds(1),
    };

    private static readonly ConcurrencyLimiterOptions _oneAtATime = new() { PermitLimit = 1, QueueLimit = Burst };

    public static void Configure(RateLimiterOptions options)
    {
        // The turn comes first. The middleware tries once without waiting, and a try must not use up the rate.
        options.GlobalLimiter = PartitionedRateLimiter.CreateChained(
            PartitionedRateLimiter.Create<HttpContext, (string?, FirmCall?)>(TurnOf),
            PartitionedRateLimiter.Create<HttpContext, string>(RateOf)
        );
        options.OnRejected = RefuseAsync;
    }

    private static RateLimitPartition<(string?, FirmCall?)> TurnOf(HttpContext http)
    {
        string? firm = Caller.Of(http).Firm;
        var call = FirmGate.AdmittedCallOf(http);
        if (firm is null || call is null or FirmCall.Ordinary)
            return RateLimitPartition.GetNoLimiter<(string?, FirmCall?)>(default);
        return RateLimitPartition.GetConcurrencyLimiter<(string?, FirmCall?)>((firm, call), _ => _oneAtATime);
    }

    private static RateLimitPartition<string> RateOf(HttpContext http)
    {
        if (Caller.Of(http).Firm is not { } firm || FirmGate.AdmittedCallOf(http) == FirmCall.KillSwitch)
            return RateLimitPartition.GetNoLimiter("");
        return RateLimitPartition.GetTokenBucketLimiter(firm, _ => _rate);
    }

    private static async ValueTask RefuseAsync(OnRejectedContext context, CancellationToken stop)
    {
        string fault = $"A firm may make {Burst} calls at once, and then {CallsPerSecond} a second. Wait a second.";
        context.HttpContext.Response.Headers.RetryAfter = "1";
        await Answers.Fault(StatusCodes.Status429TooManyRequests, fault).ExecuteAsync(context.HttpContext);
    }
}
